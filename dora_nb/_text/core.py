"""The core in words: the one set whose table tells most, once what could be chance is gone."""

from collections.abc import Iterable

from dora_nb._base.wording import named, percent
from dora_nb._finding.finding import FindingData
from dora_nb._search.records import without

# Fewer columns "do nearly as well" if they reach this share of the core's score.
_NEARLY_AS_WELL = 0.9


def core_sentences(found: FindingData, *, beside_sets: bool = False) -> str:
    """Name the core, and any columns that can stand in for its own; "" if there is none.

    A page that also has the search's scores passes `beside_sets`. A core with cuts of its own is
    then named without its score, so that one set shows one score.
    """
    if found.scored.scores.score < 0.0005:
        return ""
    sentence = f"The core, which tells most as a single table, is {_names(found, found.core)}"
    if not (beside_sets and found.has_own_cuts) and found.table.measures.outcomes is None:
        sentence += _score(found)
    parts = []
    for number in found.core:
        if instead := [other for other, own in found.stand_ins.items() if own == number]:
            parts.append(f"{_names(found, instead, 3)} can stand in for {_names(found, [number])}")
    return f"{sentence}. There, {'; '.join(parts[:2])}." if parts else f"{sentence}."


def _score(found: FindingData) -> str:
    scored, core, target = found.scored, found.core, found.table.target
    score, what = scored.scores.score, f"the uncertainty about {named(found.table.target_labels)}"
    if target.method != "none":
        what += f" (in {target.arity} ranges)"
    words = f": it explains {percent(score)} of {what} after allowing for chance"
    added = without(core, *found.given)
    if found.given and added and scored.score_of(added) > score:
        given = _names(found, found.given)
        return f"{words}, and {percent(scored.score_of(added))} without {given}, which was given"
    for size in range(1, len(core)):
        if _NEARLY_AS_WELL <= (kept := scored.score_of(core[:size]) / score) < 1:
            gives = "gives" if size == 1 else "give"
            return f"{words}; {_names(found, core[:size])} alone {gives} {percent(kept)} of that"
    return words


def _names(found: FindingData, numbers: Iterable[int], most: int = 12) -> str:
    return named(found.names(numbers), most)
