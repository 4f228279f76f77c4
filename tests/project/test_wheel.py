"""What a wheel holds. `.ci/check-install` installs one from git, and uses it."""

import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_is_whole(tmp_path):
    build = ["-m", "hatchling", "build", "--target=wheel", f"--directory={tmp_path}"]
    subprocess.run([sys.executable, *build], cwd=ROOT, check=True)
    [wheel] = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    files = (path for path in (ROOT / "dora_nb").rglob("*.*") if "__pycache__" not in path.parts)
    assert packed == {path.relative_to(ROOT).as_posix() for path in files}
