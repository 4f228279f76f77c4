"""A property that is also a trait."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import traitlets

from dora_nb._base.errors import DoraError

T = TypeVar("T")


class LiveTrait(traitlets.TraitType[T, Any], Generic[T]):
    """A trait with a getter and a setter. It is never stale, yet can be observed and linked."""

    allow_none = True

    def __init__(
        self, read: Callable[[Any], T], write: Callable[[Any, Any], None] | None = None
    ) -> None:
        super().__init__(help=read.__doc__ or "")
        self.__doc__ = read.__doc__
        self._read = read
        self._write = write

    def get(self, obj: traitlets.HasTraits, cls: type[Any] | None = None) -> T:
        """Call the getter."""
        return self._read(obj)

    def set(self, obj: traitlets.HasTraits, value: Any) -> None:
        """Call the setter, which must see to it that `announce` is called."""
        if self._write is None:
            raise DoraError(f"{self.name} can only be read. Use resume(), pause() or stop().")
        self._write(obj, value)

    def announce(self, obj: traitlets.HasTraits) -> None:
        """Tell observers if the value has changed since the last call."""
        name = str(self.name)
        new = self._read(obj)
        old = obj._trait_values.get(name, new)
        obj._trait_values[name] = new
        if old is not new and old != new:
            obj._notify_trait(name, old, new)
