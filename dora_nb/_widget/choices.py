"""What the user has chosen to look at, within the two views."""

from dora_nb._base.errors import DoraError, suggest
from dora_nb._widget.messages import Choices, Tab, View

# The tabs of the Search view that show the selected set. The others are about the whole search.
SET_TABS: tuple[Tab, ...] = ("table", "rule", "picture", "chance", "columns")
_VIEWS: tuple[View, ...] = ("answer", "search")


def first_choices(pace: float | None) -> Choices:
    """Return the choices of a new explorer. One with a pace shows its steps."""
    tab: Tab = "table" if pace is None else "steps"
    return {
        "tab": tab,
        "sort": "lift",
        "page": 0,
        "children": 0,
        "code": None,
        "driver": None,
        "by": None,
    }


def checked_view(view: object) -> View:
    """Return the name of a view."""
    for each in _VIEWS:
        if isinstance(view, str) and view == each:
            return each
    raise DoraError(f"There is no view {view!r}. {suggest(view, _VIEWS)}")
