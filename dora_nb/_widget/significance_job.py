"""Runs `Result.significance` in the background, with progress and a way to cancel."""

from dora_nb._api.facade import unwrap
from dora_nb._api.result import Result
from dora_nb._api.search import Search
from dora_nb._widget import settings
from dora_nb._widget.jobs import BackgroundJob, Run
from dora_nb._widget.messages import SignificanceProgress
from dora_nb._widget.method_cuts import MethodCuts
from dora_nb.charts._null import significance_rows

PERMUTATIONS = 199


class SignificanceJob(BackgroundJob[SignificanceProgress]):
    """The test that repeats the search on shuffled targets.

    A cancelled test reports on the shuffles that were done.
    """

    def test(self, search: Search, method_cuts: MethodCuts) -> None:
        """Start to test a search, unless a test is running."""

        def work(run: Run[SignificanceProgress]) -> SignificanceProgress:
            result = _with_methods(search, method_cuts)
            test = result.significance(PERMUTATIONS, progress=run.report, stop=run.cancelled.is_set)
            return {
                "running": False,
                "done": len(test.samples),
                "total": PERMUTATIONS,
                "text": test.summary,
                "rows": significance_rows(test, compact=True),
            }

        if not self.latest.is_pending:
            self.start(work)

    @property
    def message(self) -> SignificanceProgress:
        """The outcome of the latest test or, until there is one, its progress."""
        run = self.latest
        running = run.is_pending
        return run.result or {
            "running": running,
            "done": run.done,
            "total": PERMUTATIONS,
            "text": f"The test failed. {run.error}" if run.error else "",
            "rows": {},
        }


def _with_methods(search: Search, method_cuts: MethodCuts) -> Result:
    """Return the result to test. MDL must cut anew for each shuffle, or it favours the real one."""
    changes = method_cuts.as_methods(unwrap(search).table)
    if not changes:
        return search.result
    same = settings.restarted(search, changes)
    for best in unwrap(search).snapshot().best[:1]:
        unwrap(same).offer(best)
    return same.result
