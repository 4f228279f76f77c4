"""Example tables."""

from dora_nb.datasets._generated import monk, planted, tic_tac_toe

__all__ = ["monk", "planted", "tic_tac_toe"]
