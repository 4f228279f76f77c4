"""The dependencies of a table, in words."""

from collections.abc import Sequence
from typing import NamedTuple

from dora_nb._base import markup, wording
from dora_nb._data.report import row_notes, suspect_notes
from dora_nb._dependencies.families import Bundle, in_lines
from dora_nb._dependencies.store import NEAR_KEY, DependencyStore
from dora_nb._search.records import ColumnSet, without

_MEASURES = {"adjusted": "an adjusted score", "mu": "a mu+", "g3": "a g3'"}
_HEADER = ("score", "groups", "dependency")


class Section(NamedTuple):
    """A part of the listing, and the number of its lines that are left out."""

    title: str
    lines: list[list[str]]
    more: int


class DependenciesText:
    """Writes the summary, the notes and the listing of a table's dependencies."""

    def __init__(self, store: DependencyStore) -> None:
        self._found = store

    @property
    def summary(self) -> str:
        """How many were found, and what is proved."""
        found, number = self._found, len(self._found)
        subject = {0: "No dependency reaches", 1: "1 minimal dependency reaches"}.get(
            number, f"{number:,} minimal dependencies reach"
        )
        goal = f"{_MEASURES[found.threshold.measure]} of {found.threshold.min_score:g}"
        if found.done:
            size = found.max_size
            scope = "all sets" if size is None else f"sets of up to {_columns(size)}"
            return f"{subject} {goal}. The list is complete for {scope}."
        proved = f"is complete only for sets of up to {_columns(found.certified_size)}"
        return (
            f"{subject} {goal} so far. The search did not finish, so the list "
            f"{proved if found.certified_size else 'may lack sets of any size'}. "
            "Raise time_limit, or lower max_size."
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on the rows, on keys and constant columns, and on what gaps hide."""
        found, n_rows = self._found, self._found.coded.n_cases
        arities = list(enumerate(column.arity for column in found.coded.columns))
        kinds: dict[str, list[ColumnSet]] = {
            "Keys, in which no two rows agree, and which so determine everything": found.keys,
            "Near-keys": [(i,) for i, arity in arities if NEAR_KEY * n_rows <= arity < n_rows],
            "Constant, and so set aside": [(i,) for i, arity in arities if arity == 1],
            "Nearly constant, so that any set has a high g3'": [
                (target,) for target in found.nearly_constant
            ],
        }
        coded = found.coded
        notes = row_notes(None, None, coded.counts, n_rows) + suspect_notes(*coded.suspects)
        for kind, sets in kinds.items():
            if sets:
                named = [" + ".join(self._names(each)) for each in sets]
                notes.append(f"{kind}: {wording.some(named)}.")
        if hidden := [" → ".join(self._names(pair)) for pair in found.hidden_by_gaps]:
            notes.append(
                "Hidden by gaps, which count as one value; missing_equal=False lists them: "
                f"{wording.some(hidden)}."
            )
        if not coded.missing_equal:
            notes.append("A row with a gap in a determining column agrees with no other row.")
        return tuple(notes)

    def name(self, family: ColumnSet, members: ColumnSet) -> str:
        """Name some members of a family: "[a…]" for all, "[a… but c]", or "b or c"."""
        others = without(family, *members)
        if len(members) == 1 or len(members) <= len(others):
            return " or ".join(self._names(members))
        but = f" but {wording.joined(self._found.labels(others))}" if others else ""
        return f"[{self._names(family)[0]}…{but}]"

    def sources(self, bundle: Bundle) -> str:
        """Name the determining side of a bundle."""
        return " + ".join(map(self.name, bundle.sources, bundle.members()[0]))

    def family(self, family: ColumnSet) -> str:
        """Say which columns a family's name stands for."""
        return f"{self.name(family, family)} = {', '.join(self._names(family))}"

    def sections(self, limit: int | None) -> list[Section]:
        """Return the families, the other dependencies and those listed apart, if there are any."""
        main, apart = self._found.outline
        own, others = ([b for b in main if b.is_family is which] for which in (True, False))
        why = f"near-keys, whose groups number {NEAR_KEY:.0%} of the rows or more"
        if self._found.nearly_constant:
            why += ", and nearly constant targets"
        parts = [
            ("Families, in which each column determines every other", own, limit),
            ("Dependencies", others, limit),
            (f"Likely by accident: {why}", apart, limit and limit // 5),
        ]
        return [self._section(title, found, most) for title, found, most in parts if found]

    def text(self, limit: int | None) -> str:
        """Return the listing for a terminal."""
        sections = self.sections(limit)
        rows = [line for section in sections for line in section.lines]
        header, *aligned = wording.text_table(_HEADER, rows).split("\n")
        text, lines = [self._heading, wording.wrapped(self.summary)], iter(aligned)
        for section in sections:
            text += ["", section.title + ":"]
            if section is sections[0]:
                text.append(header)
            text += [next(lines) for _ in section.lines] + _rest(section)
        if notes := self.notes:
            text += ["", *map(wording.wrapped, notes)]
        return "\n".join(text)

    def html(self, limit: int | None) -> str:
        """Return the listing for a notebook."""
        parts = [markup.paragraph(f"{self._heading} {self.summary}")]
        for section in self.sections(limit):
            rows = [[line[-1], *line[:-1]] for line in section.lines]
            parts.append(markup.table([section.title, *_HEADER[:-1]], rows, figures=(1, 2)))
            parts += map(markup.paragraph, _rest(section))
        return markup.for_notebook(*parts, *map(markup.paragraph, self.notes))

    @property
    def _heading(self) -> str:
        coded = self._found.coded
        size = f"{wording.counted(coded.n_cases, 'row')}, {_columns(len(coded.columns))}"
        return f"What determines what? ({size})"

    def _names(self, numbers: ColumnSet) -> list[str]:
        return [wording.one_line(label) for label in self._found.labels(numbers)]

    def _section(self, title: str, found: Sequence[Bundle], limit: int | None) -> Section:
        lines = in_lines(found)
        shown = [self._line(same) for same in lines[:limit]]
        return Section(title, shown, len(lines) - len(shown))

    def _line(self, same: Sequence[Bundle]) -> list[str]:
        first, arrows = same[0], [arrow for bundle in same for arrow in bundle.arrows]
        targets = ", ".join(self.name(each.target, each.members()[1]) for each in same)
        text = (
            self.family(first.target) if first.is_family else f"{self.sources(first)} → {targets}"
        )
        if len(first.arrows) < first.possible:
            text += f"  ({len(first.arrows):,} of these {first.possible:,})"
        scores, groups = [each.score for each in arrows], [each.groups for each in arrows]
        low, high = score_text(min(scores)), score_text(max(scores))
        return [_span(low, high), _span(min(groups), max(groups)), text]


def score_text(score: float) -> str:
    """Return a score to two decimals. Only an exact dependency reads 1.00."""
    return f"{min(score, 0.99) if score < 1 else score:.2f}"


def _span(low: object, high: object) -> str:
    return str(low) if low == high else f"{low}-{high}"


def _columns(number: int) -> str:
    return wording.counted(number, "column")


def _rest(section: Section) -> list[str]:
    more = wording.counted(section.more, "more line")
    return [f"… and {more}; to_frame() has them all."] if section.more else []
