import pandas as pd
import pytest

import dora_nb as dora


def test_a_report_says_when_nothing_was_found_or_tested():
    nothing = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("pqpq")}), "y")
    assert "Nothing found" in nothing.to_html() and "<svg" not in nothing.to_html()
    found = dora.discover(pd.DataFrame({"x": list("aabb"), "y": list("ppqq")}), "y")
    brief = found.to_html(details=0)
    assert "adds that test" in brief and "Set 1" not in brief
    assert "Could be chance" in found.to_html(details=0, significance=True)
    with pytest.raises(dora.DoraError, match="details"):
        found.to_html(details=-1)
