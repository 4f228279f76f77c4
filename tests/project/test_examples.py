"""Each public function has an example in its docstring, and every example runs."""

import doctest
import importlib
import inspect

import pytest

import dora_nb as dora
import dora_nb.sklearn
from tests.support import ROOT

WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted((ROOT / "dora_nb").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(importlib.import_module(name)).failed == 0


def test_each_public_function_has_one():
    modules = dora, dora.charts, dora.datasets, dora_nb.sklearn
    public = [getattr(module, name) for module in modules for name in module.__all__]
    functions = [each for each in public if inspect.isfunction(each)]
    assert len(functions) > 30
    assert [each.__name__ for each in functions if ">>> " not in each.__doc__] == []
