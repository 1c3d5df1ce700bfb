"""What to do to reach an accuracy on one graph, read off the judge's verdict."""

import re
import shlex
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from centrabench.components.titles import as_options
from centrabench.results.judging.result import TIME_TO_TARGET, Result
from centrabench.results.judging.summary import Accuracy, CaseSummary, Contest, Summary
from centrabench.results.judging.verdicts import CLOSE, Standing, standing
from centrabench.results.store.records import Row
from centrabench.results.text import duration

EXACT, YOUR_GRAPH = "exact", "YOUR_GRAPH"
UNNOTICED = 0.5
"""Seconds. The command takes longer than this to start, so no estimate is worth saving less."""


@dataclass(frozen=True, eq=False)
class Advice:
    case: CaseSummary
    contest: Contest
    accuracy: Accuracy
    config: dict[str, Any]

    @property
    def standing(self) -> Standing:
        return standing(self.contest, TIME_TO_TARGET)

    @cached_property
    def arrived(self) -> list[Result]:
        """Those that got there in every trial, quickest first."""
        return [result for result in self.standing.order if result not in self.standing.flaws]

    @cached_property
    def estimators(self) -> list[Result]:
        return [result for result in self.arrived if result.rows[0]["estimator_name"] != EXACT]

    @cached_property
    def exact_seconds(self) -> float | None:
        """From the race, or else from the baseline where the race gave up on it."""
        if raced := [result for result in self.arrived if result not in self.estimators]:
            return seconds_of(raced[0])
        is_exact = self.config.get("baseline", {}).get("name", EXACT) == EXACT
        return self.case.typical("baseline_seconds") if is_exact else None

    @cached_property
    def kind(self) -> Literal["estimate", "exact", "nothing", "constant"]:
        if self.standing.kind == "no better than constant":
            return "constant"
        if not self.estimators:
            return "exact" if self.arrived else "nothing"
        least, exact = seconds_of(self.estimators[0]), self.exact_seconds
        return "exact" if exact and exact <= max(CLOSE * least, least + UNNOTICED) else "estimate"

    @property
    def choice(self) -> Result | None:
        """None for the exact algorithm."""
        return self.estimators[0] if self.kind == "estimate" else None

    @property
    def runner_up(self) -> Result | None:
        return next((result for result in self.estimators if result is not self.choice), None)

    @property
    def goal(self) -> str:
        metric, level = self.accuracy.metric, self.accuracy.level
        if not metric.higher_is_better:
            return f"{metric.heading} at most {level:g}"
        is_share = metric.name == "top-overlap"
        return f"{metric.heading}, at least {f'{100 * level:g}%' if is_share else f'{level:g}'}"

    @property
    def exact_time(self) -> str:
        if not (seconds := self.exact_seconds):
            return "an unknown time"
        is_guess = self.case.extrapolated and self.estimators == self.arrived
        return f"about {rough(seconds)}" if is_guess else rough(seconds)

    @property
    def in_short(self) -> str:
        if self.choice:
            return f"{self.choice.setting}, {rough(seconds_of(self.choice))}"
        words = {"exact": f"exact, {self.exact_time}", "nothing": "nothing gets there"}
        return words.get(self.kind, "constant scores do")

    @cached_property
    def trial(self) -> Row | None:
        """The repeat that needed most, whose budget is the likeliest to be enough again."""
        rows = self.choice.rows if self.choice else []
        return max(rows, key=lambda row: (row["work"] or 0, row["seconds"] or 0), default=None)

    @property
    def command(self) -> str:
        first = self.case.rows[0]
        measure = self._entry("measure", first.get("stored_measure", first["measure"]))
        words = ["--measure", shlex.quote(measure.get("name", first["measure"]))]
        words += as_options({f"measure.{k}": value for k, value in first["measure_params"].items()})
        if row := self.trial:
            entry = self._entry("estimators", row.get("stored_estimator", row["estimator"]))
            names = [row["budget"], *entry.get("params", ())]
            words += ["--estimator", shlex.quote(row["estimator_name"])]
            words += as_options({name: row["params"].get(name) for name in names if name})
        if top := re.search(r"\bk=(\d+)", self.accuracy.metric.column):
            words += ["--top", top[1]]
        return " ".join(["centrabench score", YOUR_GRAPH, *words])

    def _entry(self, key: str, label: object) -> dict[str, Any]:
        entries = self.config.get(key, ())
        return next((one for one in entries if (one.get("label") or one["name"]) == label), {})


def advice_on(summary: Summary, case: CaseSummary) -> list[Advice]:
    config, contests = summary.config(case.rows[0]), case.judged_by(TIME_TO_TARGET)
    return [Advice(case, c, c.accuracy, config) for c in contests if c.accuracy]


def seconds_of(result: Result) -> float:
    return result.means[TIME_TO_TARGET].value


def rough(seconds: float) -> str:
    """Two digits, which is all that carries over to another graph."""
    number, unit = duration(seconds).replace(",", "").split()
    return f"{float(f'{float(number):.2g}'):,g} {unit}"
