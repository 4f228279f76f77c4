"""The worker's side of `dask_client`: build the shared object once, and run calls on it."""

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
Payload: TypeAlias = "array[int]"

# The shared objects that this worker has built, by the id of their payloads.
_built: dict[int, object] = {}
_building = threading.Lock()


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
    """Yield the text of each Python file under a folder, in a fixed order."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.removesuffix(".py").isidentifier():  # Not an editor's hidden copy.
            if entry.is_dir():
                yield from _sources(entry)
            elif entry.name.endswith(".py"):
                yield entry.read_text("utf-8")


def task_function() -> Callable[[int, Payload, bytes], tuple[str, Any]]:
    """Return the function that Dask runs. That returns a fault of the worker or "", and a result.

    A nested function is pickled with its code, and its arguments are of built-in types. So the
    scheduler needs no dora_nb, and a worker that lacks it can say so.
    """

    def check_and_run(checksum: int, payload: "array[int]", call: bytes) -> tuple[str, object]:
        try:
            from dora_nb._base.dask_worker import release, run_call
        except ImportError as error:
            return f"lacks dora_nb, or has another version ({error})", None
        if release().checksum != checksum:
            return f"has {release().name}", None
        return "", run_call(payload, call)

    return check_and_run


def run_call(payload: Payload, call: bytes) -> object:
    """Run a pickled function on a payload's object, which lives as long as the payload."""
    with _building:
        if id(payload) not in _built:
            _built[id(payload)] = pickle.loads(payload)()
            weakref.finalize(payload, _built.pop, id(payload))
    function, arguments = pickle.loads(call)
    return function(_built[id(payload)], *arguments)
