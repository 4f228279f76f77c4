"""The fitted model in terms of values: its formula, its JSON and its SQL."""
