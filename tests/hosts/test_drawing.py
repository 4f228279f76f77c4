"""Charts where vl-convert cannot run, and under the user's own Altair settings."""

import io
import os
import signal
import subprocess
import sys

import altair as alt
import pandas as pd
import pytest

import dora_nb as dora
from dora_nb import charts
from dora_nb._widget import assets
from dora_nb.charts import _renderer

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and ulimit -v")
CAPPED = """
import gzip, json, pathlib, resource, warnings
import pytest
import dora_nb as dora
from dora_nb._widget import assets

result = dora.discover(dora.datasets.monk(), "holds", k=1)
chart = dora.charts.top_k(result)
pathlib.Path("old.svg").write_text("kept")
size = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 2 * 10**9,) * 2)

with pytest.warns(dora.DoraWarning, match="ulimit -v"):
    page = result.to_html(details=0)
assert "ulimit -v" in page and "A1" in page
shown = chart._repr_mimebundle_()
assert "ulimit -v" in shown["text/plain"] and "application/vnd.vegalite.v5+json" in shown
with pytest.raises(dora.DoraError, match="ulimit -v"):
    chart.save("old.svg")
assert pathlib.Path("old.svg").read_text() == "kept"
assert "ulimit -v" in json.loads(gzip.decompress(assets._packed()))["failure"]
"""


@pytest.fixture(scope="module")
def result():
    return dora.discover(dora.datasets.monk(), "holds", k=2)


def draws(result):
    return "image/png" in charts.top_k(result)._repr_mimebundle_()


@linux
def test_under_a_cap_on_address_space_a_chart_is_a_message(tmp_path):
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", CAPPED]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()


@linux
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_draws_and_leaves_the_parents_renderer_alone(result):
    assert draws(result)
    ours = _renderer._renderer._process
    if not (child := os.fork()):
        try:
            signal.alarm(120)
            os._exit(not draws(result) or _renderer._renderer._process.pid == ours.pid)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert draws(result) and _renderer._renderer._process is ours


def test_the_renderer_recovers_from_a_hang_and_an_interrupt(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(_renderer.pickle, "load", interrupt)
        _renderer.render("get_vegalite_versions")
    assert isinstance(_renderer.render("get_vega_version"), str)  # Not the answer left unread.
    with monkeypatch.context() as patch, pytest.raises(dora.DoraError, match="no answer"):
        patch.setattr(_renderer, "_PATIENCE_SECONDS", 0.0)
        _renderer.render("javascript_bundle")
    assert _renderer.render("get_vega_version")


def test_the_renderer_ends_when_its_pipe_closes():
    _renderer.render("get_vega_version")
    process = _renderer._renderer._process
    process.stdin.close()  # As when this process is killed.
    assert process.wait(120) == 0


def test_no_way_to_draw_runs_vl_convert_here(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "vl_convert", None)
    chart, file = charts.top_k(result), io.BytesIO()
    chart.save(file, "pdf")
    assert file.getvalue().startswith(b"%PDF")
    assert "marks" in chart.to_dict(format="vega")
    assert "A1" in chart.to_html()
    with pytest.raises(dora.DoraError, match="jpeg"):
        chart.save(file, "jpeg")


def test_altairs_global_settings_change_nothing_and_stay_set(result):
    def outputs():
        own = alt.Chart(pd.DataFrame({"x": ["mine"]})).mark_text().encode(text="x")
        saved = io.StringIO()
        (charts.rule(result[0]) | own).save(saved, "svg")
        return saved.getvalue(), result.to_html(details=0), assets._packed.__wrapped__()

    plain = outputs()
    with alt.data_transformers.enable("vegafusion"), alt.theme.enable("fivethirtyeight"):
        assert outputs() == plain
        assert draws(result)
        assert (alt.data_transformers.active, alt.theme.active) == ("vegafusion", "fivethirtyeight")
