"""Fill the caches (numba's kernels, the Vega runtime), so that no first cell waits for them."""

import dora_nb as dora

print("Compiling the search, unless that is done already ...", flush=True)
table = dora.datasets.planted(rows=200, columns=5, size=2).astype({"x1": float})
result = dora.discover(table, "y", binning="mdl", progress=False)
result[0].null(permutations=10)
result.significance(permutations=3)
dora.explore(table, "y").wait()
