"""Long arrays are worked on in blocks, whose temporaries stay in the processor's cache."""

from collections.abc import Iterator

_BLOCK_LENGTH = 1 << 16


def blocks(length: int, at_least: int = 0) -> Iterator[slice]:
    """Yield the slices that cut an array of this length into blocks, none but the last shorter.

    Examples
    --------
    >>> [(block.start, block.stop) for block in blocks(250_000, at_least=100_000)]
    [(0, 100000), (100000, 200000), (200000, 250000)]
    """
    step = max(_BLOCK_LENGTH, at_least)
    for start in range(0, length, step):
        yield slice(start, min(start + step, length))
