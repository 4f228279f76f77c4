"""Mutable records that compiled and interpreted code both read by attribute.

A kernel cannot allocate an object, and a named tuple cannot be changed. So whatever a kernel
changes field by field is an element of a structured array. `Record` lets a class declare such an
element, which gives each field a name, a type that mypy checks, and a place for its documentation.
"""

import operator
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Protocol,
    Self,
    SupportsIndex,
    TypeVar,
    get_type_hints,
    overload,
)

import numpy as np

#: An integer field of four bytes. A plain `int` takes eight.
Int32 = Annotated[int, np.int32]

_STORED_AS = {int: np.int64, float: np.float64, bool: np.bool_}

if TYPE_CHECKING:  # numpy's stubs forbid subclasses, although its own `np.record` is one.
    _Void = object
else:
    _Void = np.void


class Record(_Void):
    """An element of a structured array, whose fields are the annotations of a subclass.

    A field is an `int`, a `float`, a `bool`, another record, or ``Annotated[type, dtype]``. An
    element is a view: setting one of its fields changes the array. numba sees only the `layout`,
    and needs no help to read fields by attribute. For Python, each field becomes a property.

    Examples
    --------
    >>> class Point(Record):
    ...     x: int
    ...     y: float
    >>> points = Point.zeros(3)
    >>> points[1].x += 2
    >>> points["x"].tolist()
    [0, 2, 0]
    """

    layout: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        fields = get_type_hints(cls, include_extras=True)
        del fields["layout"]
        stored = np.dtype([(name, _stored_as(kind)) for name, kind in fields.items()], align=True)
        cls.layout = np.dtype((cls, stored))
        for name in fields:
            setattr(cls, name, _field_property(name))

    @classmethod
    def zeros(cls, shape: int | tuple[int, int]) -> Any:
        """Return an array of such records, with every field 0."""
        return np.zeros(shape, cls.layout)

    @classmethod
    def empty(cls, shape: int | tuple[int, int]) -> Any:
        """Return an array of such records, whose fields are not set."""
        return np.empty(shape, cls.layout)


def _stored_as(kind: Any) -> Any:
    if kind in _STORED_AS:
        return _STORED_AS[kind]
    if isinstance(kind, type) and issubclass(kind, Record):
        return kind.layout
    return kind.__metadata__[0]


def _field_property(name: str) -> property:
    def set_field(record: Any, value: Any) -> None:
        record[name] = value

    return property(operator.itemgetter(name), set_field)


Element = TypeVar("Element", bound=Record)


class Records(Protocol[Element]):
    """The type of a one-dimensional array of records. A field's name gives that field of all."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, index: SupportsIndex, /) -> Element: ...
    @overload
    def __getitem__(self, index: slice, /) -> Self: ...
    @overload
    def __getitem__(self, index: str, /) -> Any: ...
    def __setitem__(self, index: SupportsIndex, record: Element, /) -> None: ...
    def copy(self) -> Self: ...


class RecordRows(Protocol[Element]):
    """The type of a two-dimensional array of records."""

    @property
    def shape(self) -> tuple[int, int]: ...
    @overload
    def __getitem__(self, index: tuple[int, int], /) -> Element: ...
    @overload
    def __getitem__(self, index: int | tuple[int, slice], /) -> Records[Element]: ...
    @overload
    def __setitem__(self, index: tuple[int, int], record: Element, /) -> None: ...
    @overload
    def __setitem__(self, index: int, row: Records[Element], /) -> None: ...
