"""The search tree as single steps grow it, and one expansion with the fate of each child."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from dora_nb._base.checks import whole
from dora_nb.charts._altair import alt
from dora_nb.charts._display import AnyChart, Rows, bind
from dora_nb.charts._labels import short_names
from dora_nb.charts._search_marks import fate_colour, fate_shape, set_name, source
from dora_nb.charts._theme import GREY, VERMILION, Theme

if TYPE_CHECKING:
    from dora_nb._api.search import Step
    from dora_nb._search.records import Child

MOST_STEPS = 10
MOST_CHILDREN = 10
_WIDTH, _NAMES_WIDTH, _NODE_NAME_WIDTH = 580, 160, 220


def search_tree(steps: Iterable[Step], *, theme: Theme = "light") -> AnyChart:
    """Chart the part of the search tree that the last 10 of some steps grew.

    The last step's node is ringed and its children are drawn one by one. Earlier steps' children
    are folded by fate, but for those that were expanded in turn.

    Parameters
    ----------
    steps
        Steps from `Search.steps`, oldest first.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> search = dora.Search(boards, "x_wins", max_size=2, strategy="paper")
    >>> chart = dora.charts.search_tree([next(search.steps())])
    >>> chart.datasets["tree"][0]["label"]
    'start'
    """
    return bind(tree_spec(), tree_rows(list(steps)), theme=theme)


def expansion(step: Step, *, page: int = 0, theme: Theme = "light") -> AnyChart:
    """Chart one step's children, each from its score to its bound, with its fate and the reason.

    Parameters
    ----------
    step
        A step from `Search.steps`. Of more than 10 children, the best of each fate come first.
    page
        Which 10 children to draw, from 0.
    theme
        ``"light"`` or ``"dark"``.

    Examples
    --------
    >>> import dora_nb as dora
    >>> boards = dora.datasets.tic_tac_toe()
    >>> search = dora.Search(boards, "x_wins", max_size=2, strategy="paper")
    >>> chart = dora.charts.expansion(next(search.steps()))
    >>> len(chart.datasets["children"])
    9
    """
    whole("page", page, 0, max(len(step.children) - 1, 0) // MOST_CHILDREN)
    return bind(expansion_spec(), expansion_rows(step, page), theme=theme)


def _added(columns: Sequence[Hashable], parent: Sequence[Hashable]) -> str:
    return "+ " + set_name(label for label in columns if label not in parent)


def _shown(children: Sequence[Child], most: int, page: int = 0) -> tuple[list[Child], list[Child]]:
    """Split children into those drawn and the rest, so that the first page has every fate."""
    seen: Counter[str] = Counter()
    turns = []
    for index in sorted(range(len(children)), key=lambda i: -children[i].score):
        seen[children[index].fate] += 1
        turns.append((seen[children[index].fate], index))
    kept = {index for _, index in sorted(turns)[page * most : (page + 1) * most]}
    return (
        [child for index, child in enumerate(children) if index in kept],
        [child for index, child in enumerate(children) if index not in kept],
    )


@dataclass
class _Node:
    columns: tuple[Hashable, ...] | None
    fate: str
    reason: str
    folded: int = 0
    slot: int = 0  # Folded nodes share one line.
    children: list[_Node] = field(default_factory=list)


def _grown(steps: Sequence[Step]) -> _Node:
    """Link steps into a tree. A node whose parent is not among them hangs from the root."""
    expanded = {step.node: _Node(step.node, "open", "expanded") for step in steps}
    root = expanded.setdefault((), _Node((), "open", "expanded"))
    placed = {()}
    for step in {step.node: step for step in steps}.values():
        node, others = expanded[step.node], []
        for child in step.children:
            if child.columns in expanded and child.columns not in placed:
                placed.add(child.columns)  # type: ignore[arg-type]
                node.children.append(expanded[child.columns])
            else:
                others.append(child)
        drawn, rest = _shown(others, 9 if step is steps[-1] else 0)
        node.children += [_Node(child.columns, child.fate, child.reason) for child in drawn]
        for slot, (fate, count) in enumerate(sorted(Counter(c.fate for c in rest).items())):
            node.children.append(_Node(None, fate, "their fate when scored", count, slot))
    root.children += [node for columns, node in expanded.items() if columns not in placed]
    return root


def tree_rows(steps: Sequence[Step], *, compact: bool = False) -> Rows:
    """Lay the tree out from left to right: a line per leaf, and a node beside its first child.

    The explorer's is `compact`: like a tree of folders, it has each node above its children.
    """
    rows: list[dict[str, Any]] = []

    def place(node: _Node, parent: _Node | None, level: int, line: int, above: int) -> int:
        """Add a subtree from `line` down, and return the next free line."""
        if node.columns is None:
            label, name = str(node.folded), f"{node.folded} {node.fate}"
        else:
            name = set_name(node.columns)
            label = _added(node.columns, parent.columns or ()) if parent else "start"
        rows.append(
            {
                "level": level,
                "slot": node.slot,
                "line": line,
                "parent_level": max(level - 1, 0),
                "parent_line": above,
                "label": label,
                "name": name,
                "fate": node.fate,
                "reason": node.reason,
                "inner": bool(node.children) and not compact,
                "folded": node.columns is None,
                "latest": node.columns == steps[-1].node,
            }
        )
        free = line + compact
        for child in node.children:
            shares_line = child.slot > 0
            free = place(child, node, level + 1, free - 1 if shares_line else free, line)
        return max(free, line + 1)

    if steps:
        place(_grown(steps[-MOST_STEPS:]), None, 0, 0, 0)
    levels = max((row["level"] for row in rows), default=0) + 1
    labels = short_names((row["label"] for row in rows), _NODE_NAME_WIDTH)
    named = zip(rows, labels, strict=True)
    return {"tree": [row | {"levels": levels, "label": label} for row, label in named]}


def tree_spec(*, compact: bool = False) -> AnyChart:
    """Return the chart for `tree_rows`. The explorer's is `compact`."""
    room, widest = "(plot_width - 140) / max(datum.levels - 1, 1)", 18 if compact else 150
    nodes = (
        source("tree")
        .transform_calculate(indent=f"clamp({room}, 6, {widest})")
        .transform_calculate(
            x="10 + datum.level * datum.indent + datum.slot * 42",
            parent_x="10 + datum.parent_level * datum.indent",
        )
        .encode(x=alt.X("x:Q", axis=None, scale=None), y=alt.Y("line:O", axis=None))
    )
    link = nodes.transform_filter("datum.slot == 0").mark_rule(color=GREY, opacity=0.6)
    tooltip = [
        alt.Tooltip("name:N", title="Node"),
        alt.Tooltip("fate:N", title="Fate"),
        alt.Tooltip("reason:N", title="Why"),
    ]
    layers = [
        link.encode(x2="parent_x:Q"),
        link.encode(x=alt.X("parent_x:Q", axis=None, scale=None), y2="parent_line:O"),
        nodes.transform_filter("datum.latest")
        .mark_point(size=230, color=VERMILION, opacity=1)
        .properties(name="latest"),
        nodes.mark_point(filled=True, size=70, opacity=1).encode(
            color=fate_colour(offset=14), shape=fate_shape(offset=14), tooltip=tooltip
        ),
        nodes.mark_text(
            align="left",
            dx=9,
            dy=alt.ExprRef("datum.inner ? -8 : 0"),
            fontStyle=alt.ExprRef("datum.folded ? 'italic' : 'normal'"),
            limit=alt.ExprRef("(datum.inner ? datum.indent : plot_width - datum.x) - 14"),
        ).encode(text="label:N", tooltip=tooltip),
    ]
    return (
        alt.layer(*layers)
        .add_params(alt.param(name="plot_width", value=_WIDTH))
        .properties(
            width=_WIDTH, height=alt.Step(17 if compact else 21), description="The search tree"
        )
    )


def expansion_rows(step: Step | None, page: int = 0) -> Rows:
    """Return a row for each child drawn, one for the rest, and the k-th score after the step.

    Past the last page, the pages begin again. A leaf has no sets below it, and so no bound.
    """
    if step is None:
        return {"children": [], "children_rest": [], "children_kth": []}
    pages = -(-len(step.children) // MOST_CHILDREN) or 1
    drawn, rest = _shown(step.children, MOST_CHILDREN, page % pages)
    labels = short_names((_added(child.columns, step.node) for child in drawn), _NAMES_WIDTH - 6)
    children = [
        {
            "line": line,
            "label": labels[line],
            "name": set_name(child.columns),
            "score": child.score,
            "bound": None if child.fate == "leaf" else child.bound,
            "kth": step.kth_score,
            "fate": child.fate,
            "reason": f"{child.fate}: {child.reason}",
        }
        for line, child in enumerate(drawn)
    ]
    counts = ", ".join(f"{n} {fate}" for fate, n in Counter(c.fate for c in rest).items())
    return {
        "children": children,
        "children_rest": [{"line": len(drawn), "label": f"Not drawn: {counts}"}] if rest else [],
        "children_kth": [{"score": step.kth_score}],
    }


def expansion_spec(*, compact: bool = False) -> AnyChart:
    """Return the chart for `expansion_rows`.

    The explorer's is `compact`: the tree beside it has the legend, a pager leads to the other
    children, and the reasons stand for the axis.
    """
    line, row = alt.Y("line:O", axis=None), 25 if compact else 34
    above, below = (-6, 6) if compact else (-7, 7)
    axis = alt.Axis(title="From a child's score to its bound", tickCount=5, grid=False)
    scale = alt.Scale(domainMax=1, nice=False, range=[_NAMES_WIDTH, _WIDTH])
    score = alt.X("score:Q", axis=None if compact else axis, scale=scale)
    colour, shape = fate_colour(offset=18), fate_shape(offset=18)
    if compact:
        colour, shape = colour.legend(None), shape.legend(None)
    children = source("children").encode(
        y=line,
        tooltip=[
            alt.Tooltip("name:N", title="Columns"),
            alt.Tooltip("score:Q", title="Reliable score", format=".4f"),
            alt.Tooltip("reason:N", title="Fate"),
        ],
    )
    layers = [
        source("children_kth")
        .mark_text(style="muted", dy=-6, text="k-th score")
        .encode(x=score, y=alt.value(0)),
        children.transform_filter("isValid(datum.bound)")
        .mark_rule(strokeWidth=3, yOffset=above)
        .encode(x=score, x2="bound:Q", color=colour),
        children.mark_point(filled=True, size=80, opacity=1, yOffset=above).encode(
            x=score, color=colour, shape=shape
        ),
        children.transform_calculate(score="datum.kth")
        .mark_text(text="|", dy=above - 2, fontSize=11)
        .encode(x=score),
        children.mark_text(align="left", dy=above, fontSize=12).encode(
            x=alt.value(0), text="label:N"
        ),
        children.mark_text(style="muted", align="left", dy=below).encode(
            x=alt.value(14), text="reason:N"
        ),
    ]
    if not compact:
        rest = source("children_rest").mark_text(style="muted", align="left", fontStyle="italic")
        layers.append(rest.encode(x=alt.value(0), y=line, text="label:N"))
    return alt.layer(*layers).properties(
        width=_WIDTH, height=alt.Step(row), description="The children of one expansion"
    )
