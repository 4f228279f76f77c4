"""What a dive knows of a node on its path, and of each column in that node's tail."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from dora_nb._search.fast.kernels.records import Int32, Record, Records

#: The forms in which a node can hold its rows. `dive.forms` decides between them.
VIEW, ITEMS, BITSETS, PLANES = range(4)
#: The number of parts into which a sweep over bitsets is cut, so that it can end early.
STAGES = 5
#: Scores and bounds are at most 1, so this stands for one of which nothing is known yet.
UNBOUNDED = 2.0


class TailColumn(Record):
    """One column of a node's tail, and the child that adds this column to the node's set.

    Scores and bounds are shares of n·Ĥ(Y). They are screens, so none is below its true value.

    Attributes
    ----------
    column, arity
        The column's number in the problem, and how many values it has.
    first_bit, width
        Where the column's bit field lies in the items' keys.
    bitset
        If the node has the form `BITSETS`: the column's place in `Bitsets.same_value`.
    pattern_bit
        If the node has patterns: the column's bit in their words.
    cells_xlogx
        Σ L(size) over the child's cells in fixed point, kept until the groups are summed too.
    stage_sums
        What each stage of the child's sweep over bitsets added up to.
    specialisation, monotone
        The child's two bounds of these names.
    priority
        Children are entered in rising order of this.
    score
        The child's own score.
    bound
        The lowest bound that is known on the child and all sets below it.
    alive
        Whether the column is still in the tail. It leaves once its child has been entered, ruled
        out or handed back.
    splits
        False if the column is known to split none of the node's groups.
    verified
        Whether the child has been scored exactly.
    """

    column: Int32
    arity: Int32
    first_bit: Int32
    width: Int32
    bitset: Int32
    pattern_bit: Int32
    cells_xlogx: Int32
    stage_sums: Annotated[NDArray[np.float32], (np.float32, STAGES)]
    specialisation: float
    priority: float
    score: float
    monotone: float
    bound: float
    alive: bool
    splits: bool
    verified: bool


Tail = Records[TailColumn]


class PathNode(Record):
    """One node on the path from the root to where the dive is. Its place there is its *depth*.

    A child starts as a copy of its parent, so it inherits whatever is not set anew.

    Attributes
    ----------
    form
        How the node holds its rows:

        ==========  ========================================================================
        `VIEW`      the items of the ancestor at depth `base`, and a code for each of them
        `ITEMS`     items of its own; `base` is its own depth
        `BITSETS`   bitsets that were laid out at depth `base`, by itself or by an ancestor
        `PLANES`    planes that were laid out at depth `base`, by itself or by its parent
        ==========  ========================================================================
    base
        The depth of the node whose items it uses.
    arity
        In a `VIEW`, how many codes there can be: the product of the arities of the columns that
        were added since `base`. It is 1 for `ITEMS`.
    n_items, n_rows, largest_group
        The items at `base`, the rows that they stand for, and at least the items of any one group.
    n_chunks
        The number of its cell chunks, or of an ancestor's until its own have been cut.
    n_cells
        For `PLANES`, the number of cells.
    n_vectors
        How many vectors one bitset of its rows takes, or is estimated to take.
    bits_depth
        For `BITSETS`, how far it lies below `base`, which is its place in `Bitsets.same_group`.
    bound
        No set below it scores more.
    finished_score
        The exact share of the score of the groups that can no longer change. Those have been
        dropped from the items.
    entropy, overlap
        Lower bounds on those of its atoms, within the groups that are still in the items.
    atom_columns
        The columns in its set and live tail when atoms were last looked for.
    merge_duplicates
        Whether the workspace's `atoms` hold its duplicate items, and in such numbers that merging
        them pays.
    n_redundant
        How many columns of its set split no group when they were added.
    tail_length
        The columns in its tail, alive or not.
    screened
        Whether its children have been screened.
    n_ordered, cursor
        The length of its row of `Path.orders`, and the place there of the next child.
    n_left_before
        How many nodes the dive had handed back when this one was entered.
    entered_child
        Whether one of its children has been entered.
    evaluated_before, work_before
        If so, the dive's counters when the latest child was entered.
    """

    form: int
    base: int
    arity: int
    n_items: int
    n_rows: int
    largest_group: int
    n_chunks: int
    n_cells: int
    n_vectors: int
    bits_depth: int

    bound: float
    finished_score: float
    entropy: float
    overlap: float
    atom_columns: int
    merge_duplicates: bool
    n_redundant: int

    tail_length: int
    screened: bool
    n_ordered: int
    cursor: int
    n_left_before: int
    entered_child: bool
    evaluated_before: int
    work_before: int
