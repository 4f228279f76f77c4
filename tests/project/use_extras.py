"""Use the charts, the explorer, the extras and the main file formats. Files are written here."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
from distributed import Client

import dora_nb as dora
from dora_nb.sklearn import ReliableSelector

rows = np.arange(120)
table = pd.DataFrame(
    {
        "town": np.array(["Köln", "Zürich", "Gävle"])[rows % 3],
        "amount": rows * 7 % 40 / 4,
        "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(rows % 11, "D"),
    }
)
table["late"] = np.where((table["amount"] > 5) ^ (table["town"] == "Köln"), "yes", "no")
expected = dora.discover(table, "late", k=1)
assert expected[0].columns == ("town", "amount")

table.to_csv("table.csv", index=False, sep=";", decimal=",", encoding="cp1252")
table.to_excel("table.xlsx", index=False)
table.to_parquet("table.parquet")
pyreadstat.write_sav(table, "table.sav")
for data in ("table.csv", "table.xlsx", "table.parquet", "table.sav", pa.table(table)):
    assert dora.discover(data, "late", k=1).to_csv() == expected.to_csv(), data
    if isinstance(data, str):
        assert dora.read_table(data)["day"].tolist() == table["day"].tolist(), data

finding = expected.finding()
assert set(finding.columns) == {"town", "amount"}
assert finding.dependency.predict(table).tolist() == table["late"].tolist()
assert "Köln" in expected.to_html()
assert "image/png" in dora.charts.top_k(expected)._repr_mimebundle_()
assert dora.explore(table, "late", k=1).wait().to_csv() == expected.to_csv()

local = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
with Client(**local, n_workers=1, threads_per_worker=1) as client:
    assert dora.discover(table, "late", k=1, client=client).to_csv() == expected.to_csv()

selector = ReliableSelector().set_output(transform="pandas")
kept = selector.fit_transform(table.drop(columns="late"), table["late"])
assert kept.equals(table[["town", "amount"]])
assert dora.datasets.penguins().shape == (344, 8)
print("The optional packages work.")
