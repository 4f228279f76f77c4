"""The program that `_renderer` runs. It imports nothing of ours, so that it starts quickly.

It answers each pickled request on standard input, and ends when that closes.
"""

import contextlib
import io
import os
import pickle
import sys
from types import SimpleNamespace
from typing import Any


def _saved(spec: dict[str, Any], format: str, *args: Any, **kwargs: Any) -> str | bytes:
    file = io.BytesIO() if format in ("png", "pdf") else io.StringIO()
    _as_altair("save", spec, file, format, *args, **kwargs)
    return file.getvalue()


def _as_altair(method: str, spec: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
    """Run a method of Altair's charts that needs nothing of the chart but its spec."""
    import altair

    chart = SimpleNamespace(to_dict=lambda **_: spec)
    return getattr(altair.TopLevelMixin, method)(chart, *args, **kwargs)


def _answer(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    import vl_convert

    if name == "save":
        return _saved(*args, **kwargs)
    if name == "to_html":
        return _as_altair(name, *args, **kwargs)
    return getattr(vl_convert, name)(*args, **kwargs)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.path[:] = pickle.load(sys.stdin.buffer)
    while True:
        request = pickle.load(sys.stdin.buffer)
        try:
            answer = "", _answer(*request)
        except Exception as error:
            answer = str(error) or type(error).__name__, None
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    with contextlib.suppress(EOFError, BrokenPipeError):
        _serve()
