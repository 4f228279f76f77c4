"""A Dask worker's side of `remote`: it opens the shared object once, and runs calls on it."""

import functools
import pickle
import threading
import weakref
import zlib
from array import array
from collections.abc import Callable, Iterator
from importlib import metadata, resources
from importlib.resources.abc import Traversable
from typing import Any, NamedTuple, TypeAlias

#: A pickled function that returns the shared object. Unlike bytes, it can be weakly referenced.
Parcel: TypeAlias = "array[int]"

_opened: dict[int, object] = {}
_opening = threading.Lock()


class Release(NamedTuple):
    """A copy of dora_nb. Two installs from git can differ under one version number."""

    checksum: int
    name: str


@functools.cache
def release() -> Release:
    """Identify the copy in this process."""
    checksum = zlib.crc32("".join(_sources(resources.files("dora_nb"))).encode())
    version = next((each.version for each in metadata.distributions(name="dora-nb")), "")
    return Release(checksum, f"dora_nb {version} (source {checksum:08x})")


def _sources(folder: Traversable) -> Iterator[str]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.removesuffix(".py").isidentifier():  # Not an editor's hidden copy.
            if entry.is_dir():
                yield from _sources(entry)
            elif entry.name.endswith(".py"):
                yield entry.read_text("utf-8")


def courier() -> Callable[[int, Parcel, bytes], tuple[str, Any]]:
    """Return the function that Dask runs. It gives what is wrong with the worker, and the outcome.

    A nested function travels by value, and its arguments are of built-in types, so the scheduler
    needs no dora_nb, and a worker that lacks it can say so.
    """

    def deliver(checksum: int, parcel: "array[int]", call: bytes) -> tuple[str, object]:
        try:
            from dora_nb._base.dask_worker import answer, release
        except ImportError as error:
            return f"lacks dora_nb, or has another version ({error})", None
        if release().checksum != checksum:
            return f"has {release().name}", None
        return "", answer(parcel, call)

    return deliver


def answer(parcel: Parcel, call: bytes) -> object:
    """Run a pickled function on a parcel's object, which lives as long as the parcel."""
    with _opening:
        if id(parcel) not in _opened:
            _opened[id(parcel)] = pickle.loads(parcel)()
            weakref.finalize(parcel, _opened.pop, id(parcel))
    function, arguments = pickle.loads(call)
    return function(_opened[id(parcel)], *arguments)
