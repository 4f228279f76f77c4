"""The scalars of a dive: what it is asked to do, what it has done, and where it stands."""

from dora_nb._search.fast.kernels.records import Record

#: The modes of a request. `DIVE` searches below the nodes. `STEP` expands one node, and hands back
#: each of its children. `PROBE` only screens one node's children, and offers them to the top-k.
DIVE, STEP, PROBE = range(3)


class Request(Record):
    """What a dive is asked to do. The dive only reads it.

    Attributes
    ----------
    mode
        `DIVE`, `STEP` or `PROBE`.
    max_size, redundant, padded, alpha
        The search's options of these names.
    n_given
        How many columns are given, and so are in every set.
    max_redundant
        The most columns of a set that may split no group. See "Columns that split no group" in
        docs/method.md.
    total
        n·Ĥ(Y), the denominator of every score.
    raised_floor
        Nodes with a bound of at most this are handed back, even if α leaves them open.
    max_left
        Once more nodes than this have been handed back, each finished subtree hands back only one.
    max_work, max_expanded
        The dive ends when either of these `Counters` is reached.
    bitset_bias
        Above 1 it favours bitsets, and below 1 it avoids them. Tests use it to force either form.
    use_sieve, use_planes
        The benchmarks switch these off, to measure what they gain.
    always_price
        Whether to use the bound by prices without asking the `ledger`, and also in a `STEP`.
    """

    mode: int
    max_size: int
    redundant: bool
    padded: bool
    alpha: float
    n_given: int
    max_redundant: int
    total: float
    raised_floor: float
    max_left: int
    max_work: int
    max_expanded: int
    bitset_bias: float
    use_sieve: bool
    use_planes: bool
    always_price: bool


class Counters(Record):
    """What a dive has done.

    Attributes
    ----------
    work
        An estimate of its time, in units of about a nanosecond. Each kernel adds a formula in its
        items or vectors. Unlike a clock, this is the same in every run.
    evaluated, expanded, max_depth
        As in the public `Stats`.
    """

    work: int
    evaluated: int
    expanded: int
    max_depth: int


class DiveState(Record):
    """Where a dive stands: its thresholds, and how much of its workspace is in use.

    Attributes
    ----------
    cutoff
        A score or a bound of at most this can neither beat the k-th score nor tie with it.
    floor
        A node with a bound of at most this is not expanded, but handed back.
    size
        The columns in the *present set*, which is that of the node being entered or expanded.
    chunks_depth
        The depth of the node whose cell chunks the workspace holds, or −1 for none.
    n_best, n_known
        The entries in use of `LocalTop.scores` and of `LocalTop.masks`.
    is_indexed
        Whether `LocalTop.slots` has been filled. A climb dives many times with one job.
    n_found, n_left
        The entries in use of `Workspace.found` and of `Workspace.left`.
    """

    cutoff: float
    floor: float
    size: int
    chunks_depth: int
    n_best: int
    n_known: int
    is_indexed: bool
    n_found: int
    n_left: int


class Job(Record):
    """The three records of one task, in one block, so that kernels pass a single pointer."""

    request: Request
    counters: Counters
    state: DiveState
