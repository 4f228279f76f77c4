"""Declare an option once, as a field of a dataclass.

Its check, its command-line flag, its place in the code that the explorer offers for copying, and
its place in a checkpoint are all derived from that declaration.
"""

import dataclasses
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

#: How a value is typed on the command line.
Form = Literal[
    "count", "number", "word", "words", "path", "switch", "column", "columns", "bytes", "binning"
]


class Option(NamedTuple):
    """What is known of an option besides its name.

    Attributes
    ----------
    default, form, help
        As ``--help`` shows them.
    check
        Takes the name and a value; returns the value in a plain type, or raises. None for an
        option that can be checked only against the data.
    defines
        Whether it decides which sets are the answer, and so may not change on resuming.
    since
        The first checkpoint format that knows it.
    """

    default: Any
    form: Form
    help: str
    check: Callable[[str, Any], Any] | None
    defines: bool
    since: int


def option(
    default: Any,
    form: Form,
    help: str,
    check: Callable[[str, Any], Any] | None = None,
    *,
    defines: bool = False,
    since: int = 1,
) -> Any:
    """Declare a field of a `Declared` class."""
    known = Option(default, form, help, check, defines, since)
    return dataclasses.field(default=default, metadata={"option": known})


@dataclasses.dataclass(frozen=True)
class Declared:
    """Options that belong together. Making an instance checks them."""

    def __post_init__(self) -> None:
        for name, known in self.declared().items():
            if known.check is not None:
                object.__setattr__(self, name, known.check(name, getattr(self, name)))

    @classmethod
    def declared(cls) -> dict[str, Option]:
        """Return the declarations, by name."""
        return {field.name: field.metadata["option"] for field in dataclasses.fields(cls)}

    def values(self) -> dict[str, Any]:
        """Return every value, by name."""
        return {name: getattr(self, name) for name in self.declared()}

    def changed(self) -> dict[str, Any]:
        """Return the values that are not the default."""
        declared = self.declared()
        return {name: v for name, v in self.values().items() if v != declared[name].default}
