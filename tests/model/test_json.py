"""A saved model gives the same answers, and a damaged file is refused."""

import copy
import json

import pandas as pd
import pytest

import dora_nb as dora
from tests.model.tables import NAMES, explained

pytestmark = [
    pytest.mark.filterwarnings("ignore::dora_nb.DoraWarning"),
    pytest.mark.xdist_group("model"),
]


@pytest.mark.parametrize("name", NAMES)
def test_a_save_and_a_load_change_nothing(name, tmp_path):
    frame, finding = explained(name)
    model = finding.model
    model.to_json(tmp_path / "model.json")
    loaded = dora.Model.from_json(tmp_path / "model.json")
    pd.testing.assert_series_equal(loaded.predict(frame), model.predict(frame), check_exact=True)
    assert loaded.to_json() == model.to_json() == (tmp_path / "model.json").read_text("utf-8")
    assert loaded.to_sql("t") == model.to_sql("t")
    needs_version_2 = name in ("classes", "rate", "durations", "calendar")
    assert json.loads(model.to_json())["version"] == (2 if needs_version_2 else 1)


def saved(name):
    return json.loads(explained(name)[1].model.to_json())


def first(content, kind):
    return next(term for term in content["terms"] if term["type"] == kind)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda c: c.update(version=3), "version 3, from a newer release"),
        (lambda c: c.update(format="other"), "is no model"),
        (lambda c: c.pop("terms"), "lacks 'terms'"),
        (lambda c: c.update(code="print(1)"), "unknown field 'code'"),
        (lambda c: c.update(exposure="x"), "an exposure and its target must be numbers"),
        (lambda c: c.update(link="probit"), "no link 'probit'"),
        (lambda c: c["intercept"].pop(), "no output 3"),
        (lambda c: c["target"]["classes"].pop(), "do not add up to 1"),
        (lambda c: c["inputs"].pop(), "not among the inputs"),
        (lambda c: c["inputs"].append(c["inputs"][0]), "an input is listed twice"),
        (lambda c: first(c, "curve")["points"].reverse(), "out of order"),
        (lambda c: first(c, "curve").update(missing=[0, 0, 0, float("nan")]), "not a finite"),
        (lambda c: first(c, "curve").update(missing=[0, 0, 0, -1e308]), "too large to add"),
        (lambda c: c.update(intercept=[1e308, 0, 0, -1e308]), "too large to add"),
        (lambda c: first(c, "curve").update(missing=0), "needs 4 numbers"),
        (lambda c: first(c, "lookup")["effects"].append(["x", [0] * 4]), "'x' is not among"),
    ],
)
def test_damage_is_named(damage, message):
    content = saved("classes")
    damage(content)
    with pytest.raises(dora.DoraError, match=message):
        dora.Model.from_json(json.dumps(content))


def test_numbers_that_are_too_large_only_together_are_refused():
    content = saved("numbers")
    curve = first(content, "curve") | {"missing": 1e200}
    product = {"type": "product", "effect": 0, "factors": [curve, curve]}
    for change in [
        {"terms": [product]},
        {"link": "log", "target": content["target"] | {"highest_score": 710}},
        {"target": content["target"] | {"origin": 1e300, "unit": 1e-300}},
    ]:
        with pytest.raises(dora.DoraError, match="too large"):
            dora.Model.from_json(json.dumps(content | change))


def test_a_steep_curve_stays_between_its_ends():
    content = saved("numbers")
    curve = first(content, "curve") | {"points": [[0, -1e100], [2e-300, 1e100], [1, 0]]}
    content["target"] |= {"lowest_score": -1e300, "highest_score": 1e300, "origin": 0, "unit": 1}
    model = dora.Model.from_json(json.dumps(content | {"terms": [curve], "link": "identity"}))
    rows = explained("numbers")[0][:1].assign(**{curve["column"]: 1.5e-300})
    assert model.predict(rows).item() == pytest.approx(5e99)


def places(content, path=()):
    """Yield the path to each part of some JSON, but of a list only to its first two items."""
    if isinstance(content, dict | list):
        for key in content if isinstance(content, dict) else range(len(content))[:2]:
            yield (*path, key)
            yield from places(content[key], (*path, key))


@pytest.mark.parametrize("name", ["times", "classes"])
def test_a_file_with_any_part_replaced_is_refused_or_usable(name):
    content, refused = saved(name), 0
    content["terms"] = [content["terms"][0], content["terms"][-1]]
    for *way, last in places(content):
        for wrong in (None, "NaT", [], {"x": 1}, 10**400):
            part = changed = copy.deepcopy(content)
            for key in way:
                part = part[key]
            part[last] = wrong
            try:
                model = dora.Model.from_json(json.dumps(changed))
            except dora.DoraError:
                refused += 1
            else:
                assert dora.Model.from_json(model.to_json()).to_sql("t").startswith("SELECT")
    assert refused > 200


def test_what_is_no_model_is_refused(tmp_path):
    text = explained("numbers")[1].model.to_json()
    (tmp_path / "binary").write_bytes(bytes(range(128, 256)))
    for given, message in [
        (text[: len(text) // 2], "cannot be read as JSON"),
        (text.replace('"link"', '"link": "log", "link"'), "listed twice"),
        ("", "cannot be read as JSON"),
        ("[" * 100_000, "cannot be read as JSON"),
        ("[1]", "is no model"),
        (tmp_path / "binary", "binary' is damaged"),
        (str(tmp_path / "absent.json"), "Cannot read the model"),
        (json.loads(text), "not a dict"),
    ]:
        with pytest.raises(dora.DoraError, match=message):
            dora.Model.from_json(given)


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(dora.DoraError, match="Cannot write"):
        explained("numbers")[1].model.to_json(tmp_path / "file" / "model.json")
