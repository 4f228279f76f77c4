"""What a `Result` holds."""

from typing import Any

from dora_nb._api.dependency import Dependency
from dora_nb._api.facade import unwrap
from dora_nb._finding.finding import FindingData
from dora_nb._scoring.score import Scorer
from dora_nb._search.engine import Engine
from dora_nb._search.records import Snapshot
from dora_nb._sets.scored_set import ScoredSet
from dora_nb._text import result_text


class ResultData:
    """The best sets of a search at one moment. It does not change when the search goes on."""

    def __init__(self, engine: Engine, snapshot: Snapshot | None = None) -> None:
        self.table, self.options = engine.table, engine.options
        self.client: Any = engine.client
        self.snapshot = snapshot or engine.snapshot()
        self._findings: dict[tuple[float, int], FindingData] = {}
        self._sets: tuple[Dependency, ...] | None = None

    @property
    def sets(self) -> tuple[Dependency, ...]:
        """The sets, best first."""
        if self._sets is None:
            best = self.snapshot.best
            scorer = Scorer(self.table.target.codes, self.table.counts) if best else None
            self._sets = tuple(Dependency(ScoredSet(self.table, s.columns, scorer)) for s in best)
        return self._sets

    @property
    def proof(self) -> str:
        """What is proved, or why nothing was found."""
        return result_text.proof(self.table, self.options, self.snapshot)

    def words(self, limit: int | None = None) -> result_text.ResultText:
        """Return the layout of the result, with all its sets or only the first."""
        return result_text.ResultText(self.table, list(map(unwrap, self.sets)), self.proof, limit)

    def finding(self, level: float = 0.05, seed: int = 0) -> FindingData:
        """Return what is real among the sets."""
        if (level, seed) not in self._findings:
            found = FindingData(self.table, self.options, self.snapshot, level, seed)
            self._findings[level, seed] = found
        return self._findings[level, seed]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"client": None, "_sets": None, "_findings": {}}
