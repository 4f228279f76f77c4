"""The model in terms of values gives what the fitted one does, and says what it does not know."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._data.decoding import class_values
from tests.model.tables import NAMES, explained

pytestmark = pytest.mark.xdist_group("model")
unknown_is_expected = pytest.mark.filterwarnings("ignore::dora_nb.DoraWarning")
nothing_is_unknown = pytest.mark.filterwarnings("error::dora_nb.DoraWarning")


def assert_equals_the_fit(finding, frame):
    drivers = unwrap(finding).drivers
    data, rows = drivers.data, frame.iloc[drivers.data.table.rows]
    fitted = drivers.model.predict(data.inputs)
    if data.target.classes is None:
        measures, expected = data.table.measures, data.target.figure(None).of(fitted[0])
        found = finding.model.predict(rows)
        if measures.classes:
            found = finding.model.predict_proba(rows)[measures.classes[1]]
        elif measures.outcomes is not None:
            expected *= measures.numbers("exposure")
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-10)
        return
    classes = class_values(data.table)
    figures = map(data.target.figure, range(len(classes)))
    expected = np.transpose([figure.of(fitted[figure.output]) for figure in figures])
    found = finding.model.predict_proba(rows)
    order = [found.columns.tolist().index(each) for each in classes]
    np.testing.assert_allclose(found.iloc[:, order], expected, atol=1e-10)
    assert finding.model.predict(rows).tolist() == classes.take(expected.argmax(axis=1)).tolist()


@unknown_is_expected
@pytest.mark.parametrize("name", NAMES)
def test_on_its_own_rows_the_model_equals_the_fit(name):
    frame, finding = explained(name)
    assert bool(finding) == (name != "no_driver")
    assert_equals_the_fit(finding, frame)


@pytest.mark.parametrize("name", ["numbers", "labels", "times", "panel"])
def test_a_loaded_search_has_a_model_without_its_frame(name, tmp_path):
    frame, finding = explained(name)
    finding.result.search.save(tmp_path / "search.dora")
    loaded = dora.Search.load(tmp_path / "search.dora").result.finding()
    assert loaded
    assert_equals_the_fit(loaded, frame)


def test_with_no_driver_it_gives_the_base_rate_and_needs_no_column():
    model = explained("no_driver")[1].model
    new = pd.DataFrame({"other": [1, 2]}, index=["p", "q"])
    np.testing.assert_allclose(model.predict_proba(new), [[0.75, 0.25]] * 2)
    assert model.predict(new).to_dict() == {"p": False, "q": False}
    assert repr(model) == "<Model of y, which gives the base rate>"


def test_it_holds_no_rare_label_and_no_unit():
    model = explained("classes")[1].model
    assert "west" in model.to_json()
    assert b"customer" not in pickle.dumps(model)
    assert "who" not in explained("panel")[1].model.to_json()


@unknown_is_expected
@pytest.mark.parametrize(("name", "later"), [("panel", "2030-01-01"), ("named_times", "week 9")])
def test_a_later_time_gets_the_last_effect(name, later):
    frame, finding = explained(name)
    last = frame.tail(5)
    expected = finding.model.predict(last)
    pd.testing.assert_series_equal(finding.model.predict(last.assign(day=later)), expected)
    assert (finding.model.predict(last.assign(day=frame["day"][0])) < expected - 3).all()


def test_an_unseen_number_follows_the_range_and_is_reported():
    frame, finding = explained("numbers")
    rows = frame[frame["kids"] == 6]
    with pytest.warns(dora.DoraWarning, match="'kids' has an unknown value, such as 7"):
        guess = finding.model.predict(rows.assign(kids=7))
    pd.testing.assert_series_equal(guess, finding.model.predict(rows))


@unknown_is_expected
def test_an_unexpected_gap_does_not_set_off_a_rule():
    frame, finding = explained("numbers")
    rows = frame[frame["c"] > 1]
    with_gap, with_few, with_many = (
        finding.model.predict(rows.assign(kids=kids)).mean() for kids in (np.nan, 2, 5)
    )
    assert abs(with_gap - with_few) < 0.5 < with_many - with_gap


def test_unknown_labels_and_new_gaps_are_counted_in_one_warning():
    new = pd.DataFrame({"x": [0.5, np.nan, 1.0], "shop": ["WEST", "west", "mars"]})
    with pytest.warns(dora.DoraWarning) as caught:
        shares = explained("classes")[1].model.predict_proba(new)
    (warning,) = caught
    assert warning.filename == __file__
    assert "In 2 of 3 rows, column 'shop' has an unknown value" in str(warning.message)
    assert "'WEST' ('west' is known)" in str(warning.message)
    assert "In 1 of 3 rows, column 'x' has a gap" in str(warning.message)
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    assert shares.columns.tolist() == ["A", "a", "b", "rare", "rarer"]


@pytest.mark.parametrize(
    ("name", "types"),
    [
        ("numbers", {"a": "Float64", "b": "f8", "kids": str}),
        ("times", {"day": "string", "at": "datetime64[ns, UTC]"}),
        ("exact_numbers", {"few": "f4"}),
    ],
)
@nothing_is_unknown
def test_other_dtypes_give_the_same_answers(name, types):
    frame, finding = explained(name)
    guess = finding.model.predict(frame.astype(types))
    np.testing.assert_allclose(guess, finding.model.predict(frame), rtol=1e-6)


def test_times_without_their_zone_are_taken_by_the_clock():
    frame, finding = explained("times")
    rows = frame.head(50)
    with pytest.warns(dora.DoraWarning, match="no time zone"):
        guess = finding.model.predict(rows.assign(at=rows["at"].dt.tz_localize(None)))
    pd.testing.assert_series_equal(guess, finding.model.predict(rows))


@nothing_is_unknown
def test_a_new_file_is_read_as_the_first_was(tmp_path):
    days = pd.date_range("2024-01-01", periods=360)
    frame = pd.DataFrame({"day": days.strftime("%d/%m/%Y"), "y": days.month > 6})
    frame.to_csv(tmp_path / "old.csv", index=False)
    new = frame[days.day <= 12]
    new.to_csv(tmp_path / "new.csv", index=False)
    saved = dora.explain(tmp_path / "old.csv", "y", progress=False).model.to_json()
    assert dora.Model.from_json(saved).predict(tmp_path / "new.csv").tolist() == new["y"].tolist()


@pytest.mark.parametrize("name", ["numbers", "classes", "parity"])
def test_no_rows_give_no_predictions(name):
    frame, finding = explained(name)
    assert finding.model.predict(frame.head(0)).shape == (0,)


def test_bad_input_is_refused_by_its_cause():
    frame, finding = explained("numbers")
    with pytest.raises(dora.DoraError, match="'kids'"):
        finding.model.predict(frame.drop(columns="kids"))
    with pytest.raises(dora.DoraError, match=r"'c'.*'many'"):
        finding.model.predict(frame.assign(c="many"))
    with pytest.raises(dora.DoraError, match="is a number"):
        finding.model.predict_proba(frame)


def test_rare_labels_of_its_own_rows_are_no_news_but_many_unknown_ones_are():
    shops = [*["north", "south"] * 200, *(f"kiosk {n}" for n in range(20))]
    frame = pd.DataFrame({"shop": shops})
    frame["y"] = (frame.shop == "north") + np.random.default_rng(0).normal(size=len(frame))
    model = dora.Model.from_json(dora.explain(frame, "y").model.to_json())
    with warnings.catch_warnings(action="error"):
        model.predict(frame)
    with pytest.warns(dora.DoraWarning, match="unknown value"):
        model.predict(frame.replace("north", "North"))
