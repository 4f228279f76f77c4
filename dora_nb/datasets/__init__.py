"""Example tables: generated where they follow from rules, otherwise loaded with their credit.

Each function returns a pandas DataFrame whose last column is the target. Its ``attrs`` hold
``"target"``, ``"credit"`` and ``"citation"``.
"""

from dora_nb.datasets._generated import monk, planted, tic_tac_toe
from dora_nb.datasets._loaded import digits, keel, keel_names, octet_binaries, penguins

__all__ = [
    "digits",
    "keel",
    "keel_names",
    "monk",
    "octet_binaries",
    "penguins",
    "planted",
    "tic_tac_toe",
]
