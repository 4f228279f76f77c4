"""The one way from a public object to what it holds.

Whatever a public class offers must be kept for ever, so each is a thin face on an internal object,
which may change. Charts, the report, the widget and the command read that object through `inside`.

==============  ============
public class    inside it
==============  ============
`Search`        `Engine`
`Result`        `ResultData`
`Dependency`    `ScoredSet`
`Dependencies`  `DependencyStore`
`Profile`       its `BestSet`s
`Explorer`      `Controller`
==============  ============
"""

from typing import Generic, TypeVar

Inner = TypeVar("Inner")


class Facade(Generic[Inner]):
    """A public class that holds an internal object."""

    _wrapped: Inner


Public = TypeVar("Public", bound=Facade)  # type: ignore[type-arg]


def unwrap(face: Facade[Inner]) -> Inner:
    """Return what a public object holds."""
    return face._wrapped  # noqa: SLF001


def wrap(inner: object, kind: type[Public]) -> Public:
    """Return a public object that holds `inner`, for a class whose constructor is public."""
    face = kind.__new__(kind)
    face._wrapped = inner  # noqa: SLF001
    return face
