"""vl-convert, in a process of its own.

Its JavaScript engine aborts the process under ``ulimit -v``, and hangs in a forked child. The
process is started on first use, and ends with this one.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from dora_nb._base.errors import DoraError

_PROGRAM = Path(__file__).with_name("_renderer_main.py")
_PATIENCE_SECONDS = 300.0


class NotDrawn(DoraError):
    """A chart that could not be drawn."""


class _Renderer:
    """Takes one request at a time, and is started again after any failure."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def ask(self, request: bytes) -> tuple[str, Any]:
        with self._lock:
            try:
                return self._exchange(request)
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                cause = _why_it_ended() if self._process else f"did not start ({error})."
                self.close()
                return f"vl-convert {cause}", None
            except BaseException:  # After Ctrl-C, its answer would go to the next request.
                self.close()
                raise

    def _exchange(self, request: bytes) -> tuple[str, Any]:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._process = subprocess.Popen(
                [sys.executable, "-P", _PROGRAM],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,  # A forked child must inherit no half-written request, and no lock.
                start_new_session=True,  # Ctrl-C is not meant for it.
            )
            request = pickle.dumps(list(map(str, sys.path))) + request
        process = self._process
        assert process.stdin and process.stdout
        timer = threading.Timer(_PATIENCE_SECONDS, process.kill)
        timer.daemon = True
        timer.start()
        try:
            unsent = memoryview(request)
            while unsent:
                unsent = unsent[process.stdin.write(unsent) :]
            with open(process.stdout.fileno(), "rb", closefd=False) as answers:
                answer: tuple[str, Any] = pickle.load(answers)
            return answer
        finally:
            timer.cancel()

    def close(self) -> None:
        if self._process is not None:
            process, self._process = self._process, None
            with contextlib.suppress(OSError), process:
                process.kill()

    def disown(self) -> None:
        """In a forked child, leave the process to the parent."""
        if self._process is not None:
            self._process.returncode = 0  # So it is neither killed nor waited for.
        self._lock = threading.Lock()
        self.close()


def _why_it_ended() -> str:
    if sys.platform != "win32":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return (
                f"reserves more address space than the {limit / 1e9:.0f} GB that ulimit -v allows. "
                "Lift that limit to get charts."
            )
    return f"crashed, or gave no answer in {_PATIENCE_SECONDS:g} s."


_renderer = _Renderer()
atexit.register(_renderer.close)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_renderer.disown)


def render(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """Call a function of `vl_convert`, or Altair's "save" or "to_html" on a spec.

    "save" takes no file, and returns the content. Any failure raises `NotDrawn`.
    """
    fault, outcome = _renderer.ask(pickle.dumps((name, args, kwargs)))
    if fault:
        raise NotDrawn(f"The chart could not be drawn: {fault}")
    return outcome
