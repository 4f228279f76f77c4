"""A profile in words: what is proved, the note on each target, and the warning on privacy."""

from collections.abc import Sequence

from dora_nb._base.wording import counted, encodable, percent
from dora_nb._sets.profile_scheduler import BestSet


def proof_sentence(best_sets: Sequence[BestSet]) -> str:
    """Say whether every set is proved to be the best."""
    unproved = sum(not found.settled for found in best_sets)
    if not unproved:
        return "Every set is proved to be the best for its target."
    return (
        f"For {unproved:,} of {counted(len(best_sets), 'target')} the search did "
        "not finish, so a better set may exist. Raise time_limit, or set max_size."
    )


def privacy_warning(unique_share: float, n_columns: int, n_targets_apart: int) -> str:
    """Say how many rows some columns single out, and why a low score proves no privacy.

    `n_targets_apart` is the number of targets if the columns are those besides them, and else 0.
    """
    columns = f"the {counted(n_columns, 'column')} used"
    if n_targets_apart:
        columns += " besides the target" if n_targets_apart == 1 else " besides the targets"
    return (
        f"{percent(unique_share)} of the rows are unique on {columns}. A low score does not show "
        "that a column is safe: numbers are binned, and identifiers and groups of one "
        "row earn nothing, although they single a person out."
    )


def target_note(found: BestSet) -> str:
    """Say why a target has no score, or how it was coded; "" if there is nothing to say."""
    if found.refusal:
        return encodable(found.refusal)
    if not found.was_searched:
        return "not searched: no time left"
    if found.is_identifier:
        return "an identifier: it is neither explained nor used to explain"
    return f"binned into {found.n_bins} classes" if found.n_bins else ""
