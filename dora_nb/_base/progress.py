"""The `progress` option of the jobs that consist of many searches."""

import contextlib
from collections.abc import Callable, Iterator

from dora_nb._base.errors import DoraError

Progress = Callable[[int, int], object]


@contextlib.contextmanager
def reporter(progress: bool | Progress, title: str, unit: str) -> Iterator[Progress]:
    """Give a function of (done, total): the user's own, a bar's, or one that does nothing."""
    if callable(progress):
        yield progress
    elif progress not in (True, False, None):
        raise DoraError(
            f"progress must be True, False or a function of (done, total), not {progress!r}."
        )
    else:
        from tqdm import tqdm

        with tqdm(desc=title, unit=unit, disable=not progress, leave=False, delay=1) as bar:

            def show(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield show
