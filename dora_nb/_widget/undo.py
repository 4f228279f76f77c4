"""The searches that restarts and changed settings have replaced, for Undo."""

from typing import Any, NamedTuple

from dora_nb._widget import settings
from dora_nb._widget.session import Session

# A search can hold a gigabyte, so only this many are kept whole. Of older ones, the settings are.
_MOST_SEARCHES = 3


class Replaced(NamedTuple):
    """One step back.

    Attributes
    ----------
    session
        The session that was replaced, with all that its search had found; None if it was let go.
    was_running
        Whether its search was running when it was replaced.
    changes_back
        The settings that the step changed, with their earlier values.
    """

    session: Session | None
    was_running: bool
    changes_back: dict[str, Any]


def with_step(
    steps: list[Replaced], old: Session, new: Session, *, was_running: bool
) -> list[Replaced]:
    """Return the steps, oldest first, with one more for a session that has just been replaced."""
    before, after = settings.values(old.search), settings.values(new.search)
    changes_back = {name: value for name, value in before.items() if value != after[name]}
    steps = [*steps, Replaced(old, was_running, changes_back)]
    older = [step._replace(session=None) for step in steps[:-_MOST_SEARCHES] if step.changes_back]
    return older + steps[-_MOST_SEARCHES:]
