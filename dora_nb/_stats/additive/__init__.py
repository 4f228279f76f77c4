"""The additive model: a sum of terms, each a function of one column or of a few.

docs/heuristics.md, "The drivers", gives the method. To read the code, start at `selection.py`.
"""
