"""Fill the caches (numba's kernels, the Vega runtime), so that no first cell waits for them."""

import dora_nb as dora

print("Compiling the search, unless that is done already ...", flush=True)
table = dora.datasets.planted(rows=200, columns=5, size=2, noise=0.6).astype({"x1": float})
table["x6"] = table["y"].cat.codes + table.index / 100
result = dora.Search(table, "y").run(max_expansions=100)
result.finding()
# On very few rows the finding also shuffles the target, which takes one more kernel.
few_rows = table.assign(copy=table["y"])[["copy", "y"]][:9]
dora.discover(few_rows, "y").finding()
# Related columns are found by a network of the columns, which has kernels of its own.
_ = dora.discover(dora.datasets.penguins(), "species").finding().related
# With many rows or classes, the model adds up rows by pairs of codes.
dora.explain(dora.datasets.planted(rows=12_000, columns=3, size=2), "y")
# Rows with counts have their own kernels for binning and scoring.
dora.explain(table.assign(n=10**6), "y", counts="n")
result[0].null(permutations=10)
dora.dependencies(table, progress=False)
dora.explore(table, "y").wait()
