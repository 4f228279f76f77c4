"""The manual's examples run and print what it shows, and its links lead somewhere."""

import inspect
import json
import os
import re
import subprocess
import sys
import textwrap

import pytest

import dora_nb.sklearn
from dora_nb._base import table_sizes
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```python *\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
# A block of text right after an example shows what that prints.
OUTPUT = re.compile(r"^```\n\n```text\n(.*?)^```", re.MULTILINE | re.DOTALL)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def examples(page):
    """Return a page's Python blocks as one script, each line at its line number in the page."""
    text, script = page.read_text("utf-8"), ""
    for block in BLOCK.finditer(text):
        script += "\n" * (text.count("\n", 0, block.start(2)) - script.count("\n"))
        script += textwrap.dedent(block[2])
    return script


@pytest.fixture(scope="module")
def run_examples():
    """Give a function that runs a page's examples in a folder, and returns status and output."""
    command = [sys.executable, "-P", ROOT / "tests/project/example_runner.py"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"DORA_NB_DATA": ""}, **pipes) as runner:

        def run(page, folder):
            (folder / "examples.txt").write_text(examples(page), "utf-8")
            print(json.dumps([str(folder), str(page)]), file=runner.stdin, flush=True)
            return int(runner.stdout.readline()), (folder / "output.txt").read_text("utf-8")

        yield run


@each([page for page in PAGES if examples(page)])
def test_examples_run(page, run_examples, tmp_path):
    status, output = run_examples(page, tmp_path)
    assert status == 0, output
    printed = " ".join(output.split())
    for shown in OUTPUT.findall(page.read_text("utf-8")):
        assert " ".join(shown.split()) in printed, output


def test_a_broken_example_is_reported_at_its_line(run_examples, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nx = 0\n```\n\n- Then:\n  ```python\n  1 / x\n  ```\n")
    status, output = run_examples(page, tmp_path)
    assert status == 1
    assert 'page.md", line 7' in output
    assert "ZeroDivisionError" in output


def test_an_example_that_wants_the_network_fails(run_examples, tmp_path):
    page = tmp_path / "page.md"  # It only raises the event that a look-up would.
    page.write_text("```python\nimport sys\nsys.audit('socket.getaddrinfo', 'far.invalid')\n```\n")
    assert "must work offline" in run_examples(page, tmp_path)[1]


def anchors(page):
    """Return the names by which GitHub links to a page's headings."""
    prose = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    broken = []
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_the_reference_has_every_public_name_and_option():
    names = {*inspect.signature(dora_nb.Search).parameters} - {"unknown"}
    for module in (dora_nb, dora_nb.charts, dora_nb.datasets, dora_nb.sklearn):
        names.update(module.__all__)
    for public in (getattr(dora_nb, name) for name in dora_nb.__all__):
        if inspect.isclass(public):
            names.update(vars(public), getattr(public, "__dataclass_fields__", ()))
        else:
            names.update(inspect.signature(public).parameters)
    code = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/api.md").read_text("utf-8")))
    assert {name for name in names if name[0] != "_"} - set(re.findall(r"\w+", code)) == set()


def test_the_table_of_sizes_has_a_line_for_each_limit():
    section = (
        (ROOT / "docs/heuristics.md").read_text("utf-8").split("## Many rows")[1].split("## ")[0]
    )
    written = re.findall(r"^\|[^|\d]*([\d,]+)", section, re.MULTILINE)
    limits = [value for name, value in vars(table_sizes).items() if name.isupper()]
    assert sorted(int(each.replace(",", "")) for each in written) == sorted(limits)


def test_the_sections_that_the_source_cites_exist():
    cited = set()
    for path in (ROOT / "dora_nb").rglob("*.py"):
        text = " ".join(path.read_text("utf-8").split())
        cited |= {each[::-1] for each in re.findall(r'"([^"]+)" in (docs/\S+\.md)', text)}
        cited |= set(re.findall(r'(docs/\S+\.md), "([^"]+)"', text))
    assert len(cited) > 10
    for page, title in cited:
        heading = rf"^(#+ |\*\*){re.escape(title)}"
        assert re.search(heading, (ROOT / page).read_text("utf-8"), re.MULTILINE), (page, title)
