"""The messages from Python to the page. js/src/messages.ts has them too, and the commands."""

from typing import Any, Literal, TypedDict

from dora_nb._text.table_page import Sort
from dora_nb.charts._display import Rows

Phase = Literal["empty", "compiling", "running", "paused", "done", "stopped", "error"]
View = Literal["answer", "search"]
Tab = Literal["table", "rule", "picture", "chance", "columns", "sizes", "steps", "forecast"]


class ColumnReport(TypedDict):
    """A column of the table. `number` is its place among the inputs, if it is one."""

    name: str
    short_name: str
    number: int | None
    role: str
    type: str
    bins: str
    note: str
    treatment: str
    kept: bool


class Setting(TypedDict):
    """An option of the search, as declared. A list of columns is given by their places."""

    value: Any
    label: str
    help: str


class Note(TypedDict):
    """A caution beside the finding, and the place of the column that it concerns, if any."""

    text: str
    column: int | None


class Caution(TypedDict):
    """A sign that the rows are not what the finding takes them for, and the option to settle it.

    `option` is "" if none would. `column` is the place of the column to name, if that is known.
    """

    text: str
    option: str
    column: int | None


class Event(TypedDict):
    """With a duration: the target's value that is the event, its other value, and the horizon."""

    value: str
    other: str
    horizon: float


class Setup(TypedDict):
    """What stays the same for the whole of one search.

    `named` has the places of the columns that each option for rows names.
    """

    search: int
    size: str
    columns: list[ColumnReport]
    notes: list[str]
    cautions: list[Note]
    named: dict[str, list[int]]
    event: Event | None
    has_data: bool
    options: dict[str, Setting]
    classes: list[tuple[int, str]]


class Offer(TypedDict):
    """The tables to choose from. An example is its name, its question and a line about it.

    `sheets` are those of an uploaded workbook, and `sheet` is the place of the one that was read.
    """

    examples: list[list[str]]
    most_bytes: int
    file: str
    sheets: list[str]
    sheet: int
    columns: list[str]
    target: int
    notes: list[str]


class OtherSearch(TypedDict):
    """A search that another explorer of the same kernel is running."""

    explorer: int
    target: str


class Receipt(TypedDict):
    """The state of the explorer itself, whichever search it shows.

    `handled` is the id of the last command that the other traits reflect, and `refusal` says why
    it was refused. `can_save` is true while an upload is only in memory. An app's page must
    report that it is open.
    """

    handled: int
    view: View
    refusal: str
    can_undo: bool
    can_save: bool
    is_app: bool
    others: list[OtherSearch]
    writing: bool


class Answer(TypedDict):
    """The finding's summary. `leaking` and `core` are inputs' numbers.

    The first line of `table` is its heading, and `figures` are the places of its columns that hold
    figures. `sureness` is whole only once the cross-validation is done.
    """

    pending: bool
    headline: str
    cautions: list[Caution]
    leak: str
    leaking: int | None
    table: list[list[str]]
    figures: list[int]
    sentences: list[str]
    sureness: str
    caveat: str
    core: list[int]


class Sizes(TypedDict):
    """The best set of each size, as rows for its chart."""

    pending: bool
    error: str
    rows: Rows


class Status(TypedDict):
    """What the search is doing, in words.

    `is_busy` is true while the search or its test runs. `share` fills the progress bar.
    """

    state: str
    is_busy: bool
    proof: str
    work: str
    share: float
    progress: str


class Choices(TypedDict):
    """The open tab of the Search view, and the controls of both views.

    `page` is that of a set's groups, and `children` that of the last expansion. `code` is the
    class under "Show", and `driver` the number of the input whose bar was clicked, if any. `by`
    is that of the driver within whose values its effect is drawn.
    """

    tab: Tab
    sort: Sort
    page: int
    children: int
    code: int | None
    driver: int | None
    by: int | None


class Frame(TypedDict):
    """The search at one moment. `selected` is the set that was chosen or, if none was, the best."""

    search: int
    state: Phase
    status: Status
    message: str
    alpha: float
    pace: float | None
    choices: Choices
    selected: list[int] | None
    is_chosen: bool
    queue: str
    step: str
    children: int
    code: str
    rows: Rows


class Detail(TypedDict):
    """The open tab of the selected set. `followed` is the class that is shown."""

    set: list[int] | None
    page: int
    pages: int
    followed: int
    pending: bool
    scores: str
    error: str
    rows: Rows


class Pictures(TypedDict):
    """The charts of the Answer view. `driver` is the number of the input whose effect is drawn.

    `others` has the number and the name of each driver that it can be drawn `by`.
    """

    pending: bool
    error: str
    driver: int | None
    by: int | None
    others: list[tuple[int, str]]
    followed: int
    rows: Rows


class Forecast(TypedDict):
    """What the guarantee would cost. `costs` has the time in words for α = 0.01, 0.02 and so on.

    A time that is not known is empty.
    """

    pending: bool
    costs: list[str]
    rows: Rows


class Mark(TypedDict):
    """A value on a histogram's axis. `at` is its distance from the left end, in bars."""

    at: float
    text: str


class Histogram(TypedDict):
    """Per bar, its `rows` and the `hits` of the class `name`. `stops` are the bars' edges.

    `cuts` are those of the open view. `from_finding` is true if the search has others.
    """

    column: int
    from_finding: bool
    name: str
    rows: list[int]
    hits: list[int]
    stops: list[Mark]
    cuts: list[Mark]


class SignificanceProgress(TypedDict):
    """The test that repeats the search on shuffled targets."""

    running: bool
    done: int
    total: int
    text: str
    rows: Rows
