"""DuckDB, SQLite and PostgreSQL give Python's answers."""

import functools
import json

import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._export.clauses import segment_clauses
from dora_nb._export.formula import Cases, Classes, Product
from tests.model.databases import quoted
from tests.model.tables import NAMES, explained

pytestmark = [
    pytest.mark.filterwarnings("ignore::dora_nb.DoraWarning"),
    pytest.mark.xdist_group("model"),
]
TABLE = 'New "rows"; --'
# By table, values that the first rows lacked.
UNSEEN = {
    "numbers": {"kids": [7, -1], "c": [1e9, -np.inf]},
    "labels": {'the "Text" 5%': ["NORTH", "100", "it''s"], "grade": ["best"]},
    "times": {"day": pd.to_datetime(["1969-07-20 20:17:40.5", "2031-01-01 00:00:00.0"])},
    "classes": {"shop": ["West"]},
    "panel": {"day": pd.to_datetime(["2024-01-06 12:00", "2030-01-01 00:00"])},
    "named_times": {"day": ["week 9"]},
    "parity": {"a": [30], "b": [0.5, 9.0]},
}


def cuts_of(finding):
    """Yield the label and the value of each end of a range, in the model and in the segments."""
    formula = unwrap(finding.model)
    factors = [f for t in formula.terms for f in (t.factors if isinstance(t, Product) else [t])]
    in_model = [case.clauses for f in factors if isinstance(f, Cases) for case in f.cases]
    for inputs, groups in [(formula.inputs, in_model), segment_clauses(finding._segments(None, 5))]:
        for clause in (clause for group in groups for clause in group):
            for cut in {clause.above, clause.at_least, clause.at_most} - {None}:
                yield inputs[clause.column].description.label, cut


@functools.cache
def new_rows(name):
    """Return old rows, and such with a gap, an unseen value, or a value on a cut."""
    frame, finding = explained(name)
    rows = frame.drop(columns="y").sample(100, random_state=0)
    changes = [(label, None) for label in rows] + list(dict.fromkeys(cuts_of(finding)))
    changes += [(label, each) for label, new in UNSEEN.get(name, {}).items() for each in new]
    parts = [rows.astype(object)]
    for number, (label, value) in enumerate(changes):
        part = parts[0].sample(4, random_state=number)
        like = type(rows[label].dropna().tolist()[0])
        if like.__name__ in ("Decimal", "float") and value is not None:
            value = like(str(value))
        part[label] = pd.Series([value] * 4, part.index, object)
        parts.append(part)
    return pd.concat(parts, ignore_index=True)


def assert_same_answers(database, model, rows):
    database.store(rows, TABLE)
    found = database.run(model.to_sql(TABLE, dialect=database.dialect)).sort_values("place")
    own = rows.shape[1] + 1
    assert found.columns[: own + 1].tolist() == ["place", *map(str, rows), "prediction"]
    expected = model.predict(rows)
    if not isinstance(unwrap(model).target, Classes):
        np.testing.assert_allclose(found.iloc[:, own:], expected.to_frame(), rtol=1e-9, atol=1e-9)
        return
    np.testing.assert_allclose(found.iloc[:, own + 1 :], model.predict_proba(rows), atol=1e-9)
    guesses = found["prediction"]
    if expected.dtype.kind == "M":
        guesses = pd.to_datetime(guesses, utc=True)
    assert guesses.tolist() == [str(v) if isinstance(v, tuple) else v for v in expected]


@pytest.mark.parametrize("name", NAMES)
def test_the_model_and_the_segments_give_pythons_answers(database, name):
    finding, rows = explained(name)[1], new_rows(name)
    assert_same_answers(database, finding.model, rows)
    inside = finding.in_segments(rows)
    for number, condition in finding.segments()["sql"].items():
        if database.dialect != "sqlite" or "INTERVAL" not in condition:  # It has no such type.
            found = database.run(f"SELECT place FROM {quoted(TABLE)} WHERE {condition}")
            assert sorted(found["place"]) == np.flatnonzero(inside[number]).tolist(), condition


def lookup_model(labels, classes=("no", "yes"), columns=("x",)):
    """Return a model that predicts the second class just for these labels."""
    members = [{"value": value, "output": n, "share": 1} for n, value in enumerate(classes)]
    lookup = {"type": "lookup", "column": columns[0], "effects": [[v, 2000] for v in labels]}
    content = {
        "format": "dora-nb model",
        "version": 1,
        "target": {"label": "y", "classes": members},
        "link": "logit",
        "inputs": [{"label": each, "kind": "category", "values": labels} for each in columns],
        "intercept": -1000,
        "terms": [lookup | {"missing": 0}],
    }
    return dora.Model.from_json(json.dumps(content))


def test_odd_characters_stay_text(database):
    labels = ["a\0b", "\udc80", "two\nlines", "'); DROP TABLE t; --", "\\'", "%s :x $1 ?"]
    held = labels[2:] if database.dialect == "postgresql" else [labels[0], *labels[2:]]
    rows = pd.DataFrame({"x\n\\": pd.Series([*held, "a", "ab", "TWO\nLINES"], dtype=object)})
    model = lookup_model(labels, columns=rows.columns)
    assert model.predict(rows).tolist() == ["yes"] * len(held) + ["no"] * 3
    assert_same_answers(database, model, rows)


def test_nan_is_a_gap(database):
    frame, finding = explained("given_cuts")
    rows = frame.head(3).assign(x=np.nan)
    database.store(rows.assign(x=1.0), TABLE)
    nan = "NULL" if database.dialect == "sqlite" else "'NaN'"
    database.run(f"UPDATE {quoted(TABLE)} SET x = {nan}")
    found = database.run(finding.model.to_sql(TABLE, dialect=database.dialect))
    np.testing.assert_allclose(found.sort_values("place").prediction, finding.model.predict(rows))


def test_a_table_in_a_schema_and_a_column_that_it_lacks(database):
    database.store(pd.DataFrame({"x": ["a"]}), "rows")
    table = ("public" if database.dialect == "postgresql" else "main", "rows")
    found = database.run(lookup_model(["a"]).to_sql(table, dialect=database.dialect))
    assert found.columns[2:].tolist() == ["prediction", "probability_no", "probability_yes"]
    with pytest.raises(Exception, match="absent"):
        database.run(
            lookup_model(["a"], columns=["absent"]).to_sql(table, dialect=database.dialect)
        )


def test_classes_that_a_database_would_confuse_get_numbered_columns():
    for classes in (["a", "A"], ["x" * 70, "y"]):
        assert '"probability_2"' in lookup_model(["a"], classes).to_sql("t")


def test_what_cannot_be_written_is_refused():
    model = lookup_model(["a"])
    for call, message in [
        (lambda: model.to_sql("t", dialect="sqlit"), "Did you mean 'sqlite'"),
        (lambda: model.to_sql(pd.DataFrame()), "must be a name"),
        (lambda: lookup_model([{"bytes": "00"}]).to_sql("t"), "cannot write the bytes"),
        (lambda: model.to_sql(""), "cannot write the name ''"),
        (lambda: lookup_model(["a"], columns=["x\0"]).to_sql("t"), "cannot write the name"),
        (lambda: lookup_model(["a"], columns=["x", "X"]).to_sql("t"), "'x' and 'X'"),
        (lambda: lookup_model(["a"], ["\0", "b"]).to_sql("t", dialect="postgres"), "the text"),
    ]:
        with pytest.raises(dora.DoraError, match=message):
            call()
