"""What Python tells the page. The twin of js/src/messages.ts, which also lists the commands."""

from typing import Literal, TypedDict

from dora_nb._inference.contingency import Sort
from dora_nb.charts._display import Rows

Phase = Literal["compiling", "running", "paused", "done", "stopped", "error"]
Tab = Literal["table", "rule", "chance", "columns"]


class ColumnReport(TypedDict):
    """A column of the table. `number` is its place among the inputs, if it is one."""

    name: str
    number: int | None
    role: str
    type: str
    bins: str
    note: str
    treatment: str


class Setup(TypedDict):
    """What stays the same for the whole of one search."""

    search: int
    size: str
    columns: list[ColumnReport]
    notes: list[str]
    has_data: bool
    k: int
    strategy: str
    beam_width: int
    max_size: int | None


class Status(TypedDict):
    """The parts of the status line. An empty one is left out."""

    state: str
    best: str
    score: str
    proof: str
    work: str


class Frame(TypedDict):
    """The search at one moment. `handled` is the id of the last command that it reflects."""

    search: int
    handled: int
    state: Phase
    status: Status
    message: str
    refusal: str
    alpha: float
    pace: float | None
    selected: list[int] | None
    following: bool
    queue: str
    step: str
    code: str
    rows: Rows


class Detail(TypedDict):
    """One tab of the drill-down on one set."""

    set: list[int] | None
    tab: Tab
    sort: Sort | None
    page: int
    pages: int
    pending: bool
    scores: str
    error: str
    rows: Rows


class TrialProgress(TypedDict):
    """The test that repeats the search on shuffled targets."""

    running: bool
    done: int
    total: int
    text: str
    rows: Rows
