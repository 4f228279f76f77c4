"""``unit`` and ``order`` describe the rows, and leave the search as it is."""

import pickle

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data import prepare
from dora_nb._data.recoding import recoded


def panel() -> pd.DataFrame:
    random = np.random.default_rng(0)
    a, b = random.integers(3, size=(2, 60))
    days = pd.date_range("2023-12-29", periods=6).strftime("%d %b %Y")
    return pd.DataFrame(
        {"shop": np.repeat(list("pqrstuvwxz"), 6), "day": np.tile(days, 10), "a": a, "b": b}
    ).assign(y=(a + b) % 2, n=1)


def test_the_search_is_that_without_the_named_columns():
    frame, options = panel(), {"threads": 1, "progress": False, "strategy": "paper"}
    named = dora.discover(frame, "y", unit="shop", order="day", **options)
    assert list(named) == list(dora.discover(frame, "y", exclude=["shop", "day"], **options))
    assert "Rows that agree on 'shop' are one unit: 10 units in all." in named.notes


def test_units_and_times_survive_recoding_shuffling_pickling_and_saving(tmp_path):
    search = dora.Search(panel(), "y", unit="shop", order="day")
    search.save(tmp_path / "a.dora")
    table = unwrap(search).table
    for each in (
        table,
        recoded(table, {"binning": "none"}),
        table.permuted(np.arange(60)[::-1]),
        pickle.loads(pickle.dumps(table)),
        unwrap(dora.Search.load(tmp_path / "a.dora")).table,
    ):
        assert each.unit.codes.tolist() == np.repeat(range(10), 6).tolist()
        assert each.order.codes.tolist() == list(range(6)) * 10
        assert each.row_options == {"unit": ["shop"], "order": "day"}
        assert each.notes == table.notes
        assert each.full_report()["role"].tolist()[-3:] == ["target", "unit", "order"]


def test_a_row_with_a_gap_in_its_unit_is_a_unit_of_its_own():
    frame = pd.DataFrame(
        {"u": [1, 1, 1, None, None, 1], "v": list("aabaab"), "x": 0, "y": range(6)}
    )
    unit = prepare(frame, "y", unit=["u", "v"]).unit
    assert (unit.label, unit.codes.tolist(), unit.missing) == (("u", "v"), [0, 0, 1, 2, 3, 1], 2)


def test_ordered_categories_keep_their_order():
    waves = pd.Categorical(["late", "early", "mid"] * 20, ["mid", "late", "early"], ordered=True)
    assert prepare(panel().assign(w=waves), "y", order="w").order.codes[:3].tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": "shop"}, "no order.*ordered=True"),
        ({"order": "gap"}, "missing in 1 row"),
        ({"order": "n"}, "same in every row"),
        ({"order": ["a", "b"]}, "one column"),
        ({"unit": "y"}, "is the target"),
        ({"unit": "a", "counts": "a"}, "named in unit"),
        ({"unit": "shop", "given": "shop"}, "named in unit"),
        ({"unit": np.arange(60)}, "not its values"),
        ({"groups": "shop"}, "unit="),
        ({"sample_weight": "n"}, "weights=.*counts=.*Survey weights"),
    ],
)
def test_mistakes_name_their_cause(options, message):
    with pytest.raises(dora.DoraError, match=message):
        dora.Search(panel().assign(gap=[None, *range(59)]), "y", **options)


@pytest.mark.parametrize("named", [{"unit": "shop"}, {"order": "day"}, {"counts": "n"}])
def test_a_checkpoint_has_format_3_only_if_it_needs_it(tmp_path, named):
    path, others = tmp_path / "a.dora", {"exclude": ["shop", "day", "n"]}
    dora.Search(panel(), "y", **others).save(path)
    assert path.read_bytes()[8] == 1
    dora.Search(panel(), "y", **others, **named).save(path)
    assert path.read_bytes()[8] == 3
    dora.Search(panel(), "y", checkpoint=path, **others, **named)
    with pytest.raises(dora.DoraError, match=f"made with {next(iter(named))}=.*, not None"):
        dora.Search(panel(), "y", checkpoint=path, **others)
