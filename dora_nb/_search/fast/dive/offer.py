"""Score exactly the children that pass their screen, and report those that may enter the top-k.

Only these float64 scores are ever reported, or raise the cutoff. See "Screens" in docs/method.md.
"""

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, is_redundant
from dora_nb._scoring.score import Histograms, exact_sums, rounded
from dora_nb._search.fast.dive.job import Job
from dora_nb._search.fast.dive.local_top import LocalTop, count_set, is_known
from dora_nb._search.fast.dive.memory import Sets, Tables, Workspace, write_set
from dora_nb._search.fast.dive.path import pop_column, push_column
from dora_nb._search.fast.kernels.node import Tail


@inline
def offer_children(tables: Tables, tail: Tail, job: Job, space: Workspace) -> None:
    """Offer the present set's children, best first, since each may raise the cutoff for the rest.

    A child that proves redundant leaves the tail, as all sets below it are redundant too.
    """
    columns, mask = space.path.columns, space.path.mask
    while True:
        best, highest = -1, job.state.cutoff
        for index in range(len(tail)):
            child = tail[index]
            if child.score > highest and child.alive and not child.verified:
                best, highest = index, child.score
        if best < 0:
            return
        push_column(columns, mask, job, wide(tail[best].column))
        columns[job.state.size] = len(tables.coded.arity) - 1  # The target.
        tail[best].alive = _offer_set(
            tables.coded,
            tables.chance,
            columns[: job.state.size + 1],
            mask[: len(mask) // 2],
            job,
            space.top,
            space.found,
            space.labeller,
            space.by_size,
        )
        tail[best].verified = True
        pop_column(columns, mask, job)


@inner
def _offer_set(
    coded: Coded,
    chance: Chance,
    columns: Ints,
    members: Ints,
    job: Job,
    top: LocalTop,
    found: Sets,
    labeller: Labeller,
    by_size: Histograms,
) -> bool:
    """Score a set exactly, and report it if it can enter the top-k. False means it is redundant.

    `columns` lists the set and then the target, and `members` is the same set as a mask. Sets that
    tie with the k-th are all reported, and `Top` decides between them.
    """
    if is_known(top, members):
        return True
    request = job.request
    score = _exact_score(coded, chance, columns, job, labeller, by_size)
    job.counters.work += _scoring_work(len(labeller.labels), len(columns))
    if score <= job.state.cutoff:
        return True
    if not request.redundant and is_redundant(coded, columns[:-1], request.n_given, labeller):
        return False
    if not request.padded and _is_padded(coded, chance, columns, score, job, labeller, by_size):
        return True
    write_set(found, job.state.n_found, members, score)
    job.state.n_found += 1
    count_set(top, job, members, score)
    return True


@inner
def _is_padded(
    coded: Coded,
    chance: Chance,
    columns: Ints,
    score: float,
    job: Job,
    labeller: Labeller,
    by_size: Histograms,
) -> bool:
    """Tell whether a set scores as much without one of its columns that was not given.

    The latest column is tried first. It is left out by swapping it to the front for a moment.
    """
    for position in range(len(columns) - 2, job.request.n_given - 1, -1):
        columns[position], columns[0] = columns[0], columns[position]
        without = _exact_score(coded, chance, columns[1:], job, labeller, by_size)
        columns[position], columns[0] = columns[0], columns[position]
        job.counters.work += _scoring_work(len(labeller.labels), len(columns))
        if rounded(without) >= rounded(score):
            return True
    return False


@inner
def _exact_score(
    coded: Coded, chance: Chance, columns: Ints, job: Job, labeller: Labeller, by_size: Histograms
) -> float:
    """Return a set's score. It divides before it subtracts, as `Scorer` does, to the same bits."""
    expected, entropy, _ = exact_sums(coded, columns, chance, labeller, by_size)
    return expected / job.request.total - entropy / job.request.total


@inner
def _scoring_work(n_rows: int, n_columns: int) -> int:
    return n_rows * (4 + n_columns // 2)
