"""All that depends on a table's number of rows, other than switches that only change the speed.

The table in docs/finding.md, "Many rows", mirrors this file. A row is a stored row, whatever its
count. Import the module, not its names, so that a test can lower a limit in one place. No module
with a kernel should import it, or each change here would compile that kernel again.
"""

#: Up to this number of cases, a block of the core must also pass real shuffles.
SHUFFLED_CASES = 1_500
#: From this number of rows on, a finding shows its progress.
PROGRESS_ROWS = 100_000
#: The size of the samples in which sets of columns are looked for, to be tested on all rows.
SAMPLE_ROWS = 100_000
#: Above this, the short searches of the core look in a sample.
MANY_ROWS = 200_000
#: Above this, a dive takes too long to set up. `explain`, and a search with a short time limit,
#: use the plain search instead.
LONG_ROWS = 500_000
#: Above this, a binned column does not keep its values. They are read from the frame when needed.
KEPT_VALUES_ROWS = 2_000_000
#: The most rows that a dive makes of counts, unless that at most doubles the table. With a higher
#: total, the search reads each row once and heeds its count.
REPEATED_ROWS = 2_000_000
