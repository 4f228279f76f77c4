"""Tables that follow from rules, so that they need no file."""

import itertools
import numbers

import numpy as np
import pandas as pd

from dora_nb._base.errors import DoraError
from dora_nb.datasets._described import described

CELLS = (
    *("top_left", "top_middle", "top_right"),
    *("middle_left", "centre", "middle_right"),
    *("bottom_left", "bottom_middle", "bottom_right"),
)
LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))
MONK_VALUES = {"A1": 3, "A2": 3, "A3": 2, "A4": 3, "A5": 4, "A6": 2}


def tic_tac_toe() -> pd.DataFrame:
    """Generate the 958 boards on which a game of tic-tac-toe can end, x moving first.

    Returns
    -------
    pandas.DataFrame
        Nine cells, row by row from ``top_left`` through ``centre`` to ``bottom_right``, each
        ``"x"``, ``"o"`` or ``"b"`` (blank), and the boolean target ``x_wins``. The 16 draws are
        among the boards that x does not win.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> boards.shape
    (958, 10)
    >>> int(boards["x_wins"].sum())
    626
    """
    # Play every game at once: each round makes every possible move on every unfinished board.
    playing, ended = {"b" * 9}, set[str]()
    for player in "xoxoxoxox":
        moved = {
            board[:cell] + player + board[cell + 1 :]
            for board in playing
            for cell in range(9)
            if board[cell] == "b"
        }
        playing = {board for board in moved if "b" in board and not _wins(player, board)}
        ended |= moved - playing
    boards = sorted(ended, reverse=True)
    frame = pd.DataFrame([list(board) for board in boards], columns=list(CELLS))
    frame["x_wins"] = [_wins("x", board) for board in boards]
    return described(
        frame,
        credit="Generated from the rules of the game, after David Aha's UCI data set.",
        citation="Matheus and Rendell, Constructive Induction on Decision Trees, IJCAI 1989.",
    )


def _wins(player: str, board: str) -> bool:
    return any(board[a] == board[b] == board[c] == player for a, b, c in LINES)


def monk(problem: int = 1) -> pd.DataFrame:
    """Generate one of the three MONK's problems: all 432 robots, with no noise.

    Parameters
    ----------
    problem
        The rule that sets the target. 1: A1 = A2, or A5 = 1. 2: exactly two attributes are 1.
        3: (A5 = 3 and A4 = 1), or (A5 ≠ 4 and A2 ≠ 3).

    Returns
    -------
    pandas.DataFrame
        The categorical attributes ``A1`` to ``A6`` and the boolean target ``holds``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> robots = dora.datasets.monk(1)
    >>> dora.discover(robots, "holds", k=1)[0].columns
    ('A1', 'A2', 'A5')
    """
    if isinstance(problem, bool) or problem not in (1, 2, 3):
        raise DoraError(f"problem must be 1, 2 or 3, not {problem!r}.")
    values = [range(1, count + 1) for count in MONK_VALUES.values()]
    robots = pd.DataFrame(list(itertools.product(*values)), columns=list(MONK_VALUES))
    a1, a2, _, a4, a5, _ = (robots[name] for name in MONK_VALUES)
    rules = {
        1: (a1 == a2) | (a5 == 1),
        2: (robots == 1).sum(axis=1) == 2,
        3: ((a5 == 3) & (a4 == 1)) | ((a5 != 4) & (a2 != 3)),
    }
    return described(
        robots.astype("category").assign(holds=rules[problem]),
        credit="Generated from the rules of Sebastian Thrun's MONK's problems.",
        citation="Thrun et al., The MONK's Problems: A Performance Comparison of Different "
        "Learning Algorithms, CMU-CS-91-197, 1991.",
    )


def planted(
    *,
    rows: int = 1000,
    columns: int = 10,
    size: int = 3,
    values: int = 3,
    noise: float = 0.1,
    seed: int = 0,
) -> pd.DataFrame:
    """Generate independent columns, a few of which together determine the target.

    The target is the sum of the planted columns modulo `values`, so no smaller set says
    anything about it: the hardest case for a search that adds one column at a time.

    Parameters
    ----------
    rows, columns
        The number of rows and of input columns.
    size
        How many columns are planted. With 0, the target is independent of them all.
    values
        How many values each column and the target take, all equally likely.
    noise
        The probability that a row's target is drawn at random instead.
    seed
        The same arguments and seed give the same table.

    Returns
    -------
    pandas.DataFrame
        The categorical inputs ``x1``, ``x2``, ... and the target ``y``. ``attrs["planted"]``
        names the planted columns.

    Examples
    --------
    >>> import dora_nb as dora
    >>> table = dora.datasets.planted(columns=6, size=2)
    >>> best = dora.discover(table, "y", k=1, max_size=2)[0]
    >>> best.columns == table.attrs["planted"]
    True
    """
    for name, value, least in [
        ("rows", rows, 1),
        ("columns", columns, 1),
        ("size", size, 0),
        ("values", values, 2),
        ("seed", seed, 0),
    ]:
        if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
            raise DoraError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    if size > columns:
        raise DoraError(f"size={size} columns cannot be planted among {columns}: lower size.")
    if not (issubclass(type(noise), numbers.Real) and 0 <= noise <= 1):
        raise DoraError(f"noise must be a number from 0 to 1, not {noise!r}.")

    rng = np.random.default_rng(seed)
    chosen = np.sort(rng.choice(columns, size, replace=False))
    inputs = rng.integers(values, size=(columns, rows), dtype=np.int32)
    at_random = rng.random(rows) < (noise if size else 1)
    target = np.where(at_random, rng.integers(values, size=rows), inputs[chosen].sum(0) % values)
    codes = {f"x{number}": column for number, column in enumerate(inputs, 1)} | {"y": target}
    levels = pd.RangeIndex(values)
    return described(
        pd.DataFrame({name: pd.Categorical.from_codes(c, levels) for name, c in codes.items()}),
        credit="Generated by dora_nb.",
        citation="",
        planted=tuple(f"x{number + 1}" for number in chosen),
    )
