"""All that depends on a table's number of rows, other than switches that only change the speed.

The table in docs/heuristics.md, "Many rows", has a line for each figure here, and a test holds the
two together. A row is a stored row, and with `counts` it stands for several cases. Import the
module, not its names, so that a test can lower a limit in one place. No module with a kernel should
import it, or each change here would compile that kernel again.
"""

#: Up to this number of rows, a table of totals has too few for tests that judge each row's noise.
TOTALS_ROWS = 50
#: Up to this number of cases, a block of the core must also pass real shuffles.
SHUFFLED_CASES = 1_500
#: Above this number of cases, fewer of a set's blocks are tested one by one.
ALL_BLOCKS_CASES = 10_000
#: From this number of rows on, a finding shows its progress.
PROGRESS_ROWS = 100_000
#: The size of the samples in which sets of columns are looked for, to be tested on all rows.
SAMPLE_ROWS = 100_000
#: On more than twice this, the model is steered by samples of about this size. They give a first
#: choice of terms, further proposals, the curvature, and the cautions' signs.
MODEL_SAMPLE_ROWS = 50_000
#: Up to this, each fold of a cross-validation chooses its own drivers, however little that changes.
RESELECTED_ROWS = 2_000
#: Up to this, intervals allow for how far each row, or each unit, draws the fit toward itself.
LEVERAGE_ROWS = 2_000
#: A cross-validation ends once its folds have left out this number of cases, not counting those of
#: the commonest class.
LEFT_OUT_CASES = 20_000
#: Above this, the short searches of the core look in a sample, and one core is cut anew.
MANY_ROWS = 200_000
#: Above this, a dive takes too long to set up. `explain`, and a search with a short time limit,
#: use the plain search instead.
LONG_ROWS = 500_000
#: Above this, a binned column does not keep its values, except in `explain`. They are read from the
#: frame when needed.
KEPT_VALUES_ROWS = 2_000_000
#: The most rows that a dive makes of counts, unless that at most doubles the table. With a higher
#: total, the search reads each row once and heeds its count.
REPEATED_ROWS = 2_000_000


def model_sample_rows(outputs: int) -> int:
    """Return `MODEL_SAMPLE_ROWS`, or less for many classes, since each needs sums of its own."""
    return MODEL_SAMPLE_ROWS // max(1, outputs // 3)
