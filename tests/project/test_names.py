import ast
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_have_one_name():
    modules = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "dora_nb").rglob("*.py"))
    names = Counter(
        node.name for each in modules for node in each.body if isinstance(node, ast.ClassDef)
    )
    assert names["Search"] == 1
    assert [name for name, count in names.items() if count > 1] == []
