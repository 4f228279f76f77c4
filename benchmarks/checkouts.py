"""Copies of dora_nb from the git history. This module does not import dora_nb."""

import subprocess
from pathlib import Path

import platformdirs

ROOT = Path(__file__).parents[1]


def checked_out(revision: str) -> Path:
    """Return a folder that holds a revision's dora_nb. Such a folder may be given in its place."""
    if Path(revision, "dora_nb").is_dir():
        return Path(revision).resolve()
    folder = platformdirs.user_cache_path("dora_nb") / "releases" / revision
    if not (folder / "dora_nb").is_dir():
        packed = subprocess.check_output(["git", "archive", revision, "dora_nb"], cwd=ROOT)
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], input=packed, cwd=folder, check=True)
    return folder
