"""How long a proof will take. See "The forecast" in docs/heuristics.md."""
