"""The one way from a public object to what it holds.

Whatever a public class offers must be kept for ever, so each is a thin facade on an internal
object, which may change. Charts, the report, the widget and the command get that object from
`unwrap`.

==============  =================
public class    wraps
==============  =================
`Search`        `Engine`
`Result`        `ResultData`
`Finding`       `FindingData`
`Model`         `Formula`
`Dependency`    `ScoredSet`
`Dependencies`  `DependencyStore`
`Profile`       its `BestSet`s
`Explorer`      `Controller`
==============  =================
"""

from typing import Generic, TypeVar

Wrapped = TypeVar("Wrapped")


class Facade(Generic[Wrapped]):
    """A public class that holds an internal object."""

    _wrapped: Wrapped


Public = TypeVar("Public", bound=Facade)  # type: ignore[type-arg]


def unwrap(facade: Facade[Wrapped]) -> Wrapped:
    """Return what a public object holds."""
    return facade._wrapped  # noqa: SLF001


def wrap(internal: object, kind: type[Public]) -> Public:
    """Return a public object that holds `internal`, for a class whose constructor is public."""
    facade = kind.__new__(kind)
    facade._wrapped = internal  # noqa: SLF001
    return facade
