"""Use an installed copy of the package, which must lie under the folder given as argument."""

import importlib.resources
import json
import subprocess
import sys
from pathlib import Path

import dora_nb as dora
from dora_nb._search import compiling

place = Path(sys.argv[1]).resolve()
assert Path(dora.__file__).resolve().is_relative_to(place), dora.__file__
assert (importlib.resources.files("dora_nb") / "py.typed").is_file()
assert len(dora.datasets.keel_names()) == 42

robots = dora.datasets.monk(1)
explorer = dora.explore(robots, "holds", k=1)
assert explorer.wait()[0].columns == ("A1", "A2", "A5")
assert "render" in str(explorer._esm)
assert "{" in str(explorer._css)
assert "image/png" in dora.charts.top_k(explorer.result)._repr_mimebundle_()

# The explorer may or may not have started the compiler by now, since so small a search needs none.
assert compiling.compile_elsewhere()
# It would outlive this script, and write to the environment while that is being removed.
assert compiling._process.wait() == 0
assert compiling.is_compiled()

robots.to_csv("robots.csv", index=False)
command = [place / "bin/dora-nb", "robots.csv", "--target", "holds", "--k", "1", "--json"]
printed = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
assert printed["results"][0]["columns"] == ["A1", "A2", "A5"]
print("The installed package, its widget and its command work.")
