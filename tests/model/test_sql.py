"""DuckDB, SQLite and PostgreSQL give Python's answers."""

import functools
import json
import re
import sqlite3

import duckdb
import numpy as np
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb._api.facade import unwrap
from dora_nb._export.clauses import segment_clauses
from dora_nb._export.formula import CaseList, Classes, Product
from dora_nb._io.cells import cell_text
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
    in_model = [case.clauses for f in factors if isinstance(f, CaseList) for case in f.cases]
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
        # SQLite has neither, and the others take a part of a date in their session's zone.
        lacked = "INTERVAL|EXTRACT" if database.dialect == "sqlite" else 'FROM "at"'
        if not re.search(lacked, condition):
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
        (lambda: model.to_sql("t", prefix=None), "prefix must be text"),
        (lambda: model.to_sql("t", prefix="x" * 55), "shorter prefix"),
        (lambda: model.to_sql(""), "cannot write the name ''"),
        (lambda: lookup_model(["a"], columns=["x\0"]).to_sql("t"), "cannot write the name"),
        (lambda: lookup_model(["a"], columns=["x", "X"]).to_sql("t"), "'x' and 'X'"),
        (lambda: lookup_model(["a"], ["\0", "b"]).to_sql("t", dialect="postgres"), "the text"),
    ]:
        with pytest.raises(dora.DoraError, match=message):
            call()


def test_a_scored_table_does_not_give_its_old_predictions(database):
    model, rows = lookup_model(["a"]), pd.DataFrame({"prediction": "old", "x": ["a", "b"]})
    database.store(rows.assign(probability_yes=-1), TABLE)
    query = model.to_sql(TABLE, dialect=database.dialect)
    outer = f"SELECT prediction, probability_yes FROM ({query}) AS q ORDER BY place"
    if database.dialect == "postgresql":
        with pytest.raises(Exception, match="ambiguous"):
            database.run(query)
    else:
        assert database.run(query).sort_values("place")["prediction"].tolist() == ["yes", "no"]
        assert database.run(outer).round(9).to_numpy().tolist() == [["yes", 1], ["no", 0]]
    found = database.run(model.to_sql(TABLE, dialect=database.dialect, prefix='"new" '))
    assert found.columns[4:].str.removeprefix('"new" ').tolist() == [
        *("prediction", "probability_no", "probability_yes")
    ]
    pairs = found.sort_values("place")[["prediction", '"new" prediction']]
    assert pairs.to_numpy().tolist() == [["old", "yes"], ["old", "no"]]


@pytest.mark.parametrize("name", ["prediction", "Prediction"])
def test_an_old_prediction_may_be_an_input(database, name):
    database.store(pd.DataFrame({name: ["a", "b"]}), TABLE)
    model = lookup_model(["a"], columns=[name])
    prefix = "new_" if database.dialect == "postgresql" else ""
    query = model.to_sql(TABLE, dialect=database.dialect, prefix=prefix)
    found = database.run(f"SELECT {prefix}prediction FROM ({query}) AS q ORDER BY place")
    assert found.iloc[:, 0].tolist() == ["yes", "no"]


@pytest.mark.parametrize("database", ["duckdb", "sqlite"], indirect=True)
def test_a_table_of_very_many_columns_gets_the_new_ones_last(database):
    rows = pd.DataFrame({"x": ["a", "b"] * 20} | {f"c{number}": number for number in range(1200)})
    model = dora.explain(rows.assign(y=rows.x == "a"), "y", include=["x"], progress=False).model
    assert_same_answers(database, dora.Model.from_json(model.to_json()), rows)


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_an_older_sqlite_refuses_a_scored_table(database, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 37, 2))
    model, rows = lookup_model(["a"]), pd.DataFrame({"x": ["a", "b"]})
    query = model.to_sql(TABLE, dialect="sqlite")
    assert "RIGHT JOIN" not in query
    assert_same_answers(database, model, rows)
    database.store(rows.assign(prediction="old"), TABLE)
    with pytest.raises(Exception, match="ambiguous"):
        database.run(query)


@pytest.mark.parametrize("labels", [["ab    ", "abcdef", "      "], ["ab", "abcdef"]])
@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_char_column_matches_labels_with_or_without_their_padding(database, labels):
    database.store(pd.DataFrame({"x": [*labels, "abc", None]}), TABLE)
    database.run(f"ALTER TABLE {quoted(TABLE)} ALTER x TYPE CHAR(6)")
    found = database.run(lookup_model(labels).to_sql(TABLE, dialect="postgresql"))
    assert found.sort_values("place")["prediction"].tolist() == ["yes"] * len(labels) + ["no"] * 2


@pytest.mark.parametrize("affinity", ["TEXT", "REAL", ""])
@pytest.mark.parametrize("name", ["numbers", "labels", "times", "parity"])
@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_sqlite_reads_imported_text(database, name, affinity):
    """The shell's .import stores each cell as text, and a blank one as ''."""
    model, rows = explained(name)[1].model, new_rows(name)
    if "wait" in rows:
        rows = rows.assign(wait=rows["wait"].map(cell_text, na_action="ignore"))
    cells = rows.replace([np.inf, -np.inf], None).map(lambda x: "" if pd.isna(x) else str(x))
    types = [f"{quoted(c)} {'TEXT' if 'Text' in c else affinity}" for c in ["place", *cells]]
    database.run("DROP TABLE IF EXISTS imported")
    database.run(f"CREATE TABLE imported ({', '.join(types)})")
    database.insert("imported", [range(1000, 1000 + len(cells)), *cells.to_numpy().T], types)
    found = database.run(model.to_sql("imported", dialect="sqlite")).sort_values("place")
    typed = new_rows(name).mask(cells == "")
    if name == "labels":  # It knows the empty label, which a gap now looks like.
        typed = typed.assign(**{typed.columns[0]: cells.iloc[:, 0]})
    is_number = name in ("numbers", "times")
    expected = model.predict(typed) if is_number else model.predict_proba(typed).iloc[:, -1]
    np.testing.assert_allclose(found.iloc[:, -1], expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("make", [str, int])
def test_thousands_of_labels_are_joined(database, make):
    """With three scores, a label that is a gap, and one that is unknown."""
    random, labels = np.random.default_rng(0), list(map(make, range(3000)))
    content = json.loads(lookup_model(labels, classes="ab", columns=["x", "z"]).to_json())
    content["target"]["classes"].append({"value": "c", "output": 2, "share": 1})
    content |= {"link": "softmax", "intercept": [0, 0, 0], "terms": []}
    for column in "xz":
        effects = list(zip(labels[:-5], random.normal(size=(2995, 3)).tolist(), strict=True))
        lookup = {"type": "lookup", "column": column, "effects": effects, "missing": [1, 2, 3]}
        content["terms"].append(lookup)
    model = dora.Model.from_json(dora.Model.from_json(json.dumps(content)).to_json())
    values = np.array([*labels[::10], *labels[-5:], make(-1), None], object)
    rows = pd.DataFrame({"x": values, "z": random.permutation(values)})
    assert "WHEN 40" not in model.to_sql("t", dialect=database.dialect)
    assert_same_answers(database, model, rows)
    first = np.exp(np.add(*(dict(t["effects"])[rows[t["column"]][0]] for t in content["terms"])))
    np.testing.assert_allclose(model.predict_proba(rows).iloc[0], first / first.sum())


@pytest.mark.parametrize("database", ["sqlite"], indirect=True)
def test_sqlite_indexes_a_list_of_more_than_32_767_labels(database):
    database.store(pd.DataFrame({"x": [0, 32_999, 33_000]}), TABLE)
    query = lookup_model(list(range(33_000))).to_sql(TABLE, dialect="sqlite")
    plan = database.run(f"EXPLAIN QUERY PLAN {query}")["detail"]
    assert plan[plan.str.contains("LEFT-JOIN")].str.startswith("SEARCH").all()
    assert plan.str.contains("AUTOMATIC").sum() == 2
    assert database.run(query)["prediction"].tolist() == ["yes", "yes", "no"]


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_postgresql_has_no_more_operators_to_compile_for_more_knots(database):
    """Its JIT compiles them all, once the planner's cost passes a limit."""
    frame, finding = explained("classes")
    database.store(frame, TABLE)
    content, costs = json.loads(finding.model.to_json()), []
    curve = next(term for term in content["terms"] if term["type"] == "curve")
    for knots in (3, 60):
        curve["points"] = [[x, [x * x] * len(curve["missing"])] for x in range(knots)]
        query = dora.Model.from_json(json.dumps(content)).to_sql(TABLE, dialect="postgresql")
        costs.append(database.run(f"EXPLAIN (FORMAT JSON) {query}").iloc[0, 0][0]["Plan"])
    assert costs[0]["Total Cost"] == costs[1]["Total Cost"]


@functools.cache
def clock_finding():
    relation = duckdb.connect().sql("""
        SELECT i AS place, TIME '00:00' + to_seconds(i * 7 % 400 * 200) AS clock,
        CASE WHEN i > 5 THEN to_months(i % 20) + to_milliseconds(i) END AS wait,
        (i * 7 % 400 > 200)::INT + (i % 20 > 13)::INT + sin(i * i) / 9 AS y FROM range(400) r(i)""")
    return relation, dora.explain(relation, "y", exclude="place", progress=False)


def test_an_interval_is_a_duration_however_it_comes():
    relation, finding = clock_finding()
    assert set(finding.drivers()["column"]) == {"clock", "wait"}
    arrow, expected = relation.to_arrow_table(), finding.model.predict(relation.df())
    for data in (relation, arrow, arrow.to_pandas(), arrow.to_pandas(types_mapper=pd.ArrowDtype)):
        np.testing.assert_array_equal(finding.model.predict(data), expected)


def test_times_of_day_and_intervals_of_months(database):
    relation, finding = clock_finding()
    texts = relation.select("CAST(clock AS TEXT) AS clock, CAST(wait AS TEXT) AS wait").df()
    if database.dialect == "sqlite":
        texts["wait"] = relation.df()["wait"]
    database.store(texts, TABLE)
    if database.dialect != "sqlite":
        for name, type_ in [("clock", "TIME"), ("wait", "INTERVAL")]:
            change = f"ALTER {name} TYPE {type_} USING CAST({name} AS {type_})"
            database.run(f"ALTER TABLE {quoted(TABLE)} {change}")
        conditions, inside = finding.segments()["sql"], finding.in_segments(relation)
        assert conditions.str.contains("clock").any()
        for number, condition in conditions.items():
            found = database.run(f"SELECT place FROM {quoted(TABLE)} WHERE {condition}")
            assert sorted(found["place"]) == np.flatnonzero(inside[number]).tolist()
    query = finding.model.to_sql(TABLE, dialect=database.dialect)
    found = database.run(f"SELECT prediction FROM ({query}) AS q ORDER BY place")
    np.testing.assert_allclose(found["prediction"], finding.model.predict(relation), atol=1e-9)


def test_what_was_missing_in_the_first_file_is_missing_in_new_rows(database, tmp_path):
    x, kind = np.arange(300.0) % 50, np.array(["a", "b", "none"])[np.arange(300) % 3]
    x[::7] = -999
    rows = pd.DataFrame({"x": x, "kind": kind, "y": np.where(x < 0, 80, x) + 9 * (kind == "none")})
    rows.to_csv(tmp_path / "rows.csv", index=False)
    first = dora.read_table(tmp_path / "rows.csv", missing=[-999, "none"])
    model = dora.Model.from_json(dora.explain(first, "y", progress=False).model.to_json())
    assert json.loads(model.to_json())["version"] == 2
    assert abs(model.predict(first) - rows["y"]).max() < 3
    for data in (tmp_path / "rows.csv", rows, rows.astype(str), rows.replace("none", "")):
        pd.testing.assert_series_equal(model.predict(data), model.predict(first))
    assert_same_answers(database, model, rows)


@pytest.mark.parametrize("database", ["duckdb", "sqlite"], indirect=True)
def test_a_collation_that_ignores_case_neither_matches_nor_repeats_rows(database):
    database.run("CREATE TABLE collated (x TEXT COLLATE NOCASE)")
    database.run("INSERT INTO collated VALUES ('north'), ('NORTH')")
    model = lookup_model(["north", "North", *map(str, range(50))])
    found = database.run(model.to_sql("collated", dialect=database.dialect))
    assert sorted(zip(found["x"], found["prediction"], strict=True)) == [
        *(("NORTH", "no"), ("north", "yes"))
    ]
