"""What each of the five papers claims, held against the league's races at equal time."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from statistics import fmean

import yaml

from centrabench.results.judging.result import MetricColumn, Result
from centrabench.results.judging.summary import CaseSummary, Summary
from centrabench.results.judging.verdicts import Standing, standing
from centrabench.results.text import counted, listed


@dataclass(frozen=True)
class Claim:
    paper: str
    claim: str
    measure: str
    metric: str
    methods: list[str]
    rivals: list[str]


@dataclass(frozen=True, eq=False)
class Finding:
    claim: Claim
    metric: MetricColumn
    races: dict[Standing, str]
    """Those on graphs that the paper's method takes, each with its graph."""

    @property
    def measured(self) -> str:
        placed = {race: own for race in self.races if (own := _best(self.claim.methods, race))}
        names, total = " or ".join(self.claim.methods), counted(len(self.races), "race")
        if not placed:
            return f"{names} has no place in any of {total}."
        ours, best = self._scores([*placed.values()]), self._scores([r.order[0] for r in placed])
        return (
            f"{names} has a place in {len(placed)} of {total}. There it scores {ours} by "
            f"{self.metric.words}, and the leader scores {best}."
        )

    @property
    def then(self) -> str:
        methods, rivals = self.claim.methods, self.claim.rivals
        met = [race for race in self.races if _best(methods + rivals, race)]
        held = [race for race in met if _place(methods, race) < _place(rivals, race)]
        return f"It beats {listed(rivals)} in {self._share(held, len(met))}"

    @property
    def now(self) -> str:
        firsts = [race for race in self.races if race.is_first(_best(self.claim.methods, race))]
        return f"It is first in {self._share(firsts, len(self.races))}"

    def _scores(self, results: list[Result]) -> str:
        values = [result.means[self.metric].value for result in results]
        mean, low, high = (f"{summed(values):.2g}" for summed in (fmean, min, max))
        return mean if low == high else f"{mean} ({low} to {high})"

    def _share(self, some: list[Standing], total: int) -> str:
        graphs = listed(list(dict.fromkeys(self.races[race] for race in some)), 6)
        return f"{len(some)} of {counted(total, 'race')}{f', on {graphs}' if graphs else ''}."


def _best(names: list[str], race: Standing) -> Result | None:
    return next((result for result in race.places if result.setting in names), None)


def _place(names: list[str], race: Standing) -> float:
    return race.places[own] if (own := _best(names, race)) else len(race.places) + 1


def findings(summary: Summary) -> Iterator[Finding]:
    """For each claim whose method and metric the runs have."""
    for stated in yaml.safe_load((files(__package__) / "claims.yaml").read_text("utf-8")):
        claim = Claim(**stated)
        cases = [case for case in summary.cases if _is_tried(claim, case)]
        for metric in [m for m in summary.metrics if m.column.startswith(claim.metric)][:1]:
            every = {standing(c, metric): case.graph for case in cases for c in case.targeted}
            if races := {race: graph for race, graph in every.items() if race.order}:
                yield Finding(claim, metric, races)


def _is_tried(claim: Claim, case: CaseSummary) -> bool:
    ran = {row["setting"] for row in case.rows if row["status"] != "unsupported"}
    return case.measure == claim.measure and not ran.isdisjoint(claim.methods)
