import gzip
import json
import re
import subprocess
import sys
import typing

from dora_nb._widget import assets, messages
from dora_nb.charts import _disk_cache
from tests.support import ROOT, lacking, program

JS = ROOT / "js"
STATIC = ROOT / "dora_nb" / "_widget" / "static"


def test_the_committed_bundle_is_fresh_and_holds_only_our_code(tmp_path):
    npm = program("npm")
    if not (JS / "node_modules").is_dir():
        lacking("js/node_modules is missing (run npm ci in js/)")
    built, meta = tmp_path / "static", tmp_path / "meta.json"
    command = [npm, "run", "--silent", "build", "--", f"--outdir={built}", f"--metafile={meta}"]
    subprocess.run(command, cwd=JS, check=True)

    def contents(folder):
        return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}

    assert contents(built) == contents(STATIC), "Run npm run build in js/, and commit the result."
    assert {name.split("/")[0] for name in json.loads(meta.read_text())["inputs"]} == {"src"}


def test_the_lock_file_names_no_host():
    assert "://" not in (JS / "package-lock.json").read_text()


def test_python_and_typescript_agree_on_the_messages():
    source = (JS / "src" / "messages.ts").read_text(encoding="utf-8")
    in_page = {
        name: set(re.findall(r"^  (\w+):", body, re.M))
        for name, body in re.findall(r"interface (\w+) \{(.*?)\}", source, re.S)
        if name != "Traits"
    }
    in_python = {
        name: set(value.__annotations__)
        for name, value in vars(messages).items()
        if typing.is_typeddict(value)
    }
    assert in_page == in_python
    assert "Frame" in in_page

    widget = STATIC.parent
    handled = (widget / "commands.py").read_text() + (widget / "widget.py").read_text()
    sent = source[source.index("export type Command") : source.index("export type Reply")]
    kinds = set(re.findall(r'"(\w+)"', " ".join(re.findall(r"type: ([^;}]+)", sent))))
    assert kinds == set(re.findall(r'(?:case \{"type":|get\("type"\) ==) "(\w+)"', handled))


def test_the_specs_are_built_once_and_a_new_kernel_answers_without_altair(tmp_path, monkeypatch):
    monkeypatch.setattr(_disk_cache.platformdirs, "user_cache_path", lambda name: tmp_path)
    packed = assets._packed.__wrapped__()
    assert json.loads(gzip.decompress(packed))["charts"] == json.loads(assets._specs())
    script = f"""
import pathlib, sys, platformdirs
platformdirs.user_cache_path = lambda name: pathlib.Path({str(tmp_path)!r})
sys.modules["altair"] = None
import dora_nb as dora
from dora_nb._widget import assets
from tests.widget.page import answer, pictures
assets.vega_runtime = str
explorer = dora.explore(dora.datasets.monk(), "holds")
print(answer(explorer)["headline"], pictures(explorer)["error"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert re.fullmatch(r"holds is .* It depends on .*\. \n", done.stdout), done.stderr

    before = assets._specs_version()
    monkeypatch.setattr(assets, "version", lambda package: "another")
    assert assets._specs_version() != before
