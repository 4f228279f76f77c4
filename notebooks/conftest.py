"""For `pytest --nbval`: compare a chart by its numbers, since its styling is tested elsewhere."""

import json

import pytest


def chart_rows(spec):
    """Return a Vega-Lite spec's data as text, less the last bits, which differ between CPUs."""
    rows = json.dumps(list(spec.get("datasets", {}).values()))
    rounded = json.loads(rows, parse_float=lambda text: round(float(text), 7) + 0.0)
    return "\n".join(sorted(json.dumps(table, sort_keys=True, indent=0) for table in rounded))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if sanitize := getattr(item, "sanitize", None):
        item.sanitize = lambda out: chart_rows(out) if isinstance(out, dict) else sanitize(out)
    return (yield)
