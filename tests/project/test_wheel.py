"""A wheel works outside the checkout. `.ci/check-install` does the same from git, with pip."""

import os
import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_is_whole_and_works_elsewhere(tmp_path):
    def python(*arguments, **options):
        subprocess.run([sys.executable, *arguments], check=True, **options)

    python("-m", "hatchling", "build", "--target=wheel", f"--directory={tmp_path}", cwd=ROOT)
    [wheel] = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    files = (path for path in (ROOT / "dora_nb").rglob("*.*") if "__pycache__" not in path.parts)
    assert packed == {path.relative_to(ROOT).as_posix() for path in files}

    site = tmp_path / "site"
    python("-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site, wheel)
    # A new copy has no compiled kernels, and this table is small enough to do without.
    env = os.environ | {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}
    python(ROOT / "tests/project/use_installed.py", site, cwd=tmp_path, env=env)
