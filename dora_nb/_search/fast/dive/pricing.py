"""Apply the bound by prices to a child before the dive enters it, if `ledger` says that it pays.

A child's patterns are split from its parent's, and kept for its own children. Once a child has been
ruled out, the later ones often can be too. So the node itself is then priced, with the tail that is
left, which bounds them all at once.
"""

from typing import NamedTuple

from dora_nb._base.arrays import Ints
from dora_nb._base.jit import inline, inner, wide
from dora_nb._scoring.chance import Chance
from dora_nb._scoring.groups import Coded, Labeller, label_rows
from dora_nb._search.fast.dive.job import DIVE, Job
from dora_nb._search.fast.dive.ledger import NO_AUDIT, Account, book_bound, new_accounts
from dora_nb._search.fast.kernels.node import Tail
from dora_nb._search.fast.kernels.patterns import (
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_VALUES,
    Pattern,
    Splitter,
    load_patterns,
    new_splitter,
    read_column,
    split_patterns,
)
from dora_nb._search.fast.kernels.prices import (
    ColumnPrice,
    Prices,
    bound_by_prices,
    new_prices,
    tabulate,
)
from dora_nb._search.fast.kernels.records import Record, RecordRows, Records
from dora_nb._search.fast.kernels.screens import Screens


class PricedNode(Record):
    """What pricing knows of a node on the path, or of the child that is being entered.

    Attributes
    ----------
    n_patterns
        The number of its patterns, or 0 if they have not been made.
    ruled_out_child
        Whether its latest child was ruled out by prices.
    """

    n_patterns: int
    ruled_out_child: bool


class Pricing(NamedTuple):
    """All that pricing keeps.

    Attributes
    ----------
    accounts
        One for each size limit. They outlive a dive.
    nodes, patterns
        Indexed by depth. If the table is too long for patterns, there is room for none.
    splitter, prices
        The working memory of the kernels.
    """

    accounts: Records[Account]
    nodes: Records[PricedNode]
    patterns: RecordRows[Pattern]
    splitter: Splitter
    prices: Prices


def new_pricing(n_rows: int, max_size: int, depth: int, memory: int) -> Pricing:
    """Allocate for a path of `depth` nodes, unless their patterns take more than `memory` bytes."""
    accounts, nodes = new_accounts(max_size + 1, n_rows), PricedNode.zeros(depth + 2)
    if n_rows > MOST_ROWS or len(nodes) * n_rows * Pattern.layout.itemsize > memory:
        n_rows = 0
    patterns = Pattern.empty((len(nodes), n_rows))
    return Pricing(accounts, nodes, patterns, new_splitter(n_rows), new_prices(n_rows))


@inner
def forget_node(node: PricedNode) -> None:
    """Make the record of one depth ready for another node."""
    node.n_patterns, node.ruled_out_child = 0, False


@inner
def should_price(account: Account, tail: Tail, job: Job, most_patterns: int) -> bool:
    """Tell whether to call `price_child` for the next child in the present set's `tail`."""
    request = job.request
    pays = account.is_on and account.audit_depth == NO_AUDIT and request.mode == DIVE
    # Near the size limit, searching below a child costs less than the bound.
    if not (pays or request.always_price) or job.state.size + 2 >= request.max_size:
        return False
    length, fits = 0, most_patterns > 0
    for index in range(len(tail)):
        if tail[index].alive:
            length += 1
            fits &= tail[index].arity <= MOST_VALUES
    return fits and length <= MOST_COLUMNS


@inline
def price_child(
    coded: Coded,
    chance: Chance,
    screens: Screens,
    columns: Ints,
    tail: Tail,
    index: int,
    depth: int,
    job: Job,
    labeller: Labeller,
    pricing: Pricing,
) -> bool:
    """Price the child at `index` of the `tail` of the present set, whose columns are `columns`.

    Returns True if the next child must be chosen anew, because bounds in the tail have fallen.
    """
    node, splitter, prices = pricing.nodes[depth], pricing.splitter, pricing.prices
    work, old = 0, pricing.patterns[depth]
    if not node.n_patterns:
        job.counters.work += tabulate(chance, prices)
        n_groups, rows = label_rows(coded, columns, labeller), pricing.patterns[depth + 1]
        load_patterns(coded.codes, tail, rows, splitter.digits)
        for row in range(len(rows)):
            splitter.codes[row] = labeller.labels[row]
        node.n_patterns = split_patterns(rows, n_groups, wide(-1), old, splitter)[0]
        work += len(rows) * (20 + (len(columns) + len(tail)) // 2)

    # To price the node itself, its patterns are split by no column, and stay where they are.
    is_for_all = node.ruled_out_child
    added = 0 if is_for_all else 1 << wide(tail[index].pattern_bit)
    priced_depth = depth if is_for_all else depth + 1
    old, new, live = old[: node.n_patterns], pricing.patterns[priced_depth], _live_columns(tail)
    read_column(old, added, splitter.codes)
    n_new, n_cells = split_patterns(old, wide(MOST_VALUES), live ^ added, new, splitter)
    pricing.nodes[priced_depth].n_patterns = n_new
    bound, bound_work = bound_by_prices(
        new, splitter.ends, n_cells, screens.expected, screens.xlogx, prices
    )
    work += bound_work + 10 * len(old)
    job.counters.work += work

    rules_out, account = bound <= job.state.floor, pricing.accounts[job.request.max_size]
    node.ruled_out_child = rules_out and not is_for_all
    if not job.request.always_price:
        book_bound(account, work, rules_out, priced_depth - 1, job.counters.work)
    if account.audit_depth != NO_AUDIT:
        return False
    if is_for_all:
        _bound_children(tail, bound, prices.columns)
        return True
    tail[index].bound = min(tail[index].bound, bound)
    return rules_out


@inner
def _live_columns(tail: Tail) -> int:
    live = 0
    for index in range(len(tail)):
        if tail[index].alive:
            live |= 1 << wide(tail[index].pattern_bit)
    return live


@inner
def _bound_children(tail: Tail, bound: float, columns: Records[ColumnPrice]) -> None:
    """Give a node's bound by prices to its children, each less its column's unspent price."""
    for index in range(len(tail)):
        child = tail[index]
        if child.alive:
            child.bound = min(child.bound, bound - columns[child.pattern_bit].unspent)
