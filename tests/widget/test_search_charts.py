import itertools
import xml.etree.ElementTree as ElementTree

import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb.charts import _labels, _progress, _queue, _top_k, _tree
from tests.widget.tables import MARKUP, endless, hostile, noise


def all_charts(search, steps, **options):
    charts = dora.charts
    return [
        charts.top_k(search.result, **options),
        charts.gap(search, **options),
        charts.queue_size(search, **options),
        charts.queue(search, **options),
        charts.search_tree(steps, **options),
        *[charts.expansion(step, **options) for step in steps[-1:]],
    ]


def drawn(chart, folder):
    chart.save(path := folder / "chart.svg")
    return " ".join(ElementTree.parse(path).getroot().itertext())


def test_each_chart_shows_offline_restyled_and_saves_with_names_as_text(tmp_path):
    search = dora.Search(hostile(), "<i>y</i>", alpha=0.9)
    steps = [next(search.steps())]
    words = [MARKUP[:12], "ceiling (bound)", "parked", "k-th best", "a.b[0]", "bound"]
    for chart, word in zip(all_charts(search, steps, theme="dark"), words, strict=True):
        restyled = chart.properties(title="Mine")
        assert "text/html" not in restyled._repr_mimebundle_()
        assert word in (text := drawn(restyled, tmp_path)) and "Mine" in text


def test_the_time_axis_gives_parts_of_a_second_in_seconds(tmp_path):
    search = dora.Search(endless(), "y", max_size=2).run().search
    chart = dora.charts.gap(search)
    last = chart.datasets["history"][-1]
    chart.datasets["history"] = [last | {"seconds": seconds} for seconds in (0.0, 1.0)]
    assert "0.2 s 0.4 s" in drawn(chart, tmp_path)


def test_charts_of_a_search_that_has_nothing_to_show(tmp_path):
    for chart in all_charts(dora.Search(noise(), "y"), []):
        chart.save(path := tmp_path / "chart.png")
        assert path.read_bytes().startswith(b"\x89PNG")


def test_bars_add_up_and_padding_and_the_matrix_follow_the_result():
    result = dora.Search(endless(), "y", k=30, max_size=3).run()
    rows = _top_k.top_k_rows(result)
    pads = result.to_frame().pads
    assert [row["pads"] or 0 for row in rows["top_sets"]] == pads.fillna(0).tolist()
    assert pads.notna().any()
    ends = [bar["end"] for bar in rows["top_bars"]]
    assert ends == [x for found in result for x in (found.score, found.raw)]

    *named, folded = (column["name"] for column in rows["top_columns"])
    assert set(named[:2]) == {"c0", "c1"}
    assert folded == f"{len({c for found in result for c in found.columns}) - len(named)} others"
    for rank, found in enumerate(result, 1):
        places = {dot["place"] for dot in rows["top_dots"] if dot["rank"] == rank}
        assert places == {named.index(c) if c in named else len(named) for c in found.columns}


@pytest.mark.parametrize(
    "names",
    [
        [f"How satisfied are you with the {part} of our service?" for part in ("price", "speed")],
        [f"Which mark was at the very end in {a}_{b}?" for a in ("up", "down") for b in "lr"],
        [f"{'x' * 60}{end}" for end in ("", "1", "2", "21")],
        [f"question_about_the_product_number_{i}_of_the_survey" for i in range(12)],
    ],
)
def test_names_that_begin_alike_stay_apart_when_cut_short(names):
    short = _labels.short_names(["age", *names], 120)
    assert short[0] == "age" and len(set(short)) == len(short)
    assert max(map(_labels.text_width, short)) <= 121


def test_long_names_stay_apart_in_the_table_the_tree_and_the_expansion(boards):
    wordy = boards.rename(
        columns=lambda name: f"Which mark was, at the end of the game, in {name}?"
    )
    step = next(dora.Search(wordy, wordy.columns[-1]).steps())
    table = dora.charts.contingency(dora.score(wordy, wordy.columns[-1], list(wordy)[:9]))
    for names in (
        [row["text"] for row in table.datasets["table_labels"] if row["angle"] == 40],
        [row["label"] for row in dora.charts.expansion(step).datasets["children"]],
        [row["label"] for row in dora.charts.search_tree([step]).datasets["tree"][1:]],
    ):
        assert len(set(names)) == 9 and all("…" in name for name in names)


def test_a_child_that_has_only_its_parents_bound_says_so():
    steps = itertools.islice(dora.Search(endless(200, 12), "y").steps(), 60)
    children = [(child, step.bound) for step in steps for child in step.children]
    for name, is_parents in ("its parent's bound", True), ("its reach bound", False):
        named = [child.bound >= bound - 1e-9 for child, bound in children if name in child.reason]
        assert set(named) == {is_parents}


def test_a_leaf_has_no_bound_and_no_reason_is_cut_short(boards, tmp_path):
    search = dora.Search(boards, "x_wins", alpha=0.654321, k=1)
    step = next(s for s in search.steps() if {"leaf", "parked"} <= {c.fate for c in s.children})
    chart = dora.charts.expansion(step)
    assert all(
        (row["bound"] is None) == (row["fate"] == "leaf") for row in chart.datasets["children"]
    )
    text = drawn(chart, tmp_path)
    assert all(child.reason in text for child in step.children)


def test_history_and_queue_are_bounded_and_keep_their_totals():
    search = dora.Search(endless(200, 12), "y", strategy="paper", alpha=0.5)
    for _ in itertools.islice(search.steps(), 150):
        pass
    now = unwrap(search).snapshot()
    history = _progress.history_rows(search)["history"]
    assert len(history) == _progress.MOST_POINTS < len(search.history)
    assert (history[0]["seconds"], history[-1]["open"]) == (0, now.open)
    assert history[-1]["stop"] == pytest.approx(min(now.kth_score / 0.5, 1), abs=1e-4)
    cells = _queue.queue_rows(search)["queue_cells"]
    for fate, total in ("open", now.open), ("parked", now.parked):
        assert sum(cell["nodes"] for cell in cells if cell["fate"] == fate) == total

    dense = [(depth, i / 50, (i + 1) / 50, "open", 2) for depth in range(200) for i in range(50)]
    merged = _queue._coarsened(dense)
    assert len(merged) <= _queue.MOST_CELLS
    assert sum(cell["nodes"] for cell in merged) == 2 * len(dense)


@pytest.mark.parametrize("strategy", ["fast", "paper", "beam"])
@pytest.mark.parametrize("compact", [False, True])
def test_the_tree_accounts_for_every_child_and_no_two_nodes_overlap(strategy, compact):
    search = dora.Search(endless(200, 20), "y", strategy=strategy, alpha=0.7)
    steps = list(itertools.islice(search.steps(), 8))
    rows = _tree.tree_rows(steps, compact=compact)["tree"]
    counted = sum(int(row["label"]) if row["folded"] else 1 for row in rows)
    assert counted == 1 + sum(len(step.children) for step in steps)
    assert len({(row["level"], row["line"], row["slot"]) for row in rows}) == len(rows)
    assert [row["name"] for row in rows if row["latest"]] == [", ".join(steps[-1].node)]
    for step in steps:
        drawn_fates = {row["fate"] for row in _tree.expansion_rows(step)["children"]}
        assert drawn_fates == {child.fate for child in step.children}
