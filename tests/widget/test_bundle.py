import json
import re
import subprocess
import typing

from dora_nb._widget import messages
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
