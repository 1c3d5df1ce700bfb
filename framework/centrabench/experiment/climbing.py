"""One setting's ladder in one repeat: makes the calls that it asks for, and reads the result."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from centrabench.components.kinds import Estimator
from centrabench.experiment.ladder import Ladder, Rung, Shortfall
from centrabench.experiment.planning.settings import Setting
from centrabench.experiment.planning.targets import Target
from centrabench.experiment.trials import Taken, Trials

NO_WORK = "it counts no work"
_STALL = 0.02  # seconds for which a busy machine may hold up any call
_ROUNDING = 1e-9


class Climb:
    """`goals` are this repeat's costs to aim at, and `levels` the accuracies to reach."""

    def __init__(
        self,
        trials: Trials,
        setting: Setting[Estimator],
        repeat: int,
        goals: list[float],
        levels: list[Target],
        earlier: "Climb | None",
    ) -> None:
        self._trials, self._setting, self._repeat, self._goals = trials, setting, repeat, goals
        self._shortfalls = {level: _of_rung(trials, level) for level in levels}
        self._taken: dict[float, Taken] = {}
        self._counts_no_work = False
        case, estimator = trials.case, setting.component
        self._ladder = Ladder(
            *estimator.budget_range(case.graph),
            shift=case.seeds(estimator).shift(repeat),
            start=earlier._start_of_next() if earlier else 0,
            stall=0 if trials.by_work else _STALL,
        )

    def step(self) -> bool:
        """Add one rung, or say False if no more are needed."""
        budget = next((budget for budget in self._wanted() if budget is not None), None)
        if budget is None or self._counts_no_work:
            return False
        height = self._ladder.height(budget)
        taken = self._taken[budget] = self._trials.rung(self._setting, self._repeat, budget, height)
        cost, metrics = self._trials.cost(taken), taken.outcome.metrics
        self._counts_no_work = cost is None and taken.outcome.status == "ok"
        if (patience := self._trials.patience) and cost and not self._trials.by_work:
            self._ladder.limit = patience - (taken.labels["untimed_seconds"] or 0)
        self._ladder.add(
            budget, math.inf if cost is None else cost, metrics, self._is_exact(metrics)
        )
        return True

    def aim(self, goal: float) -> tuple[float | None, str | None]:
        """The budget for a cost, or None for the default, and why it may miss."""
        return (None, NO_WORK) if self._counts_no_work else self._ladder.aim(goal)

    def reach(self, level: Target) -> tuple[Taken, float | None, str | None]:
        """The rung that stands for an accuracy, and the cost of getting there or why it doesn't."""
        rung, cost, miss = self._ladder.reach(self._shortfalls[level])
        return self._taken[rung.budget], cost, NO_WORK if miss and self._counts_no_work else miss

    def _wanted(self) -> Iterator[float | None]:
        for goal in sorted(self._goals, reverse=True):
            yield self._ladder.next_for_cost(goal)
        for level, shortfall in self._shortfalls.items():
            # The baseline meets every level of a metric of the truth, but not of any other.
            metric = self._trials.case.plan.metrics[str(level.metric)].component
            most = metric.needs_truth and self._trials.baseline_cost
            yield self._ladder.next_for_accuracy(shortfall, most or math.inf)

    def _start_of_next(self) -> float:
        if not self._ladder.rungs:
            return 0
        cheapest = min(self._goals, default=math.inf)
        return self._ladder.start_of_next(cheapest, list(self._shortfalls.values()))

    def _is_exact(self, values: Mapping[str, float | None]) -> bool:
        """As far as the metrics can tell."""
        gaps = [
            abs(value - metric.component.best)
            for column, metric in self._trials.case.plan.metrics.items()
            if metric.component.best is not None
            and (value := values.get(self._trials.columns[column])) is not None
        ]
        return bool(gaps) and max(gaps) < _ROUNDING


def shortfall(trials: Trials, target: Target, values: Mapping[str, float | None]) -> float:
    """How far a call's metrics are from an accuracy target: at most 0 if they meet it."""
    assert target.metric is not None
    assert target.level is not None
    if (value := values.get(trials.columns[target.metric])) is None:
        return math.inf
    sign = 1 if trials.case.plan.metrics[target.metric].component.higher_is_better else -1
    return sign * (target.level - value) - _ROUNDING * (abs(target.level) or _ROUNDING**0.5)


def _of_rung(trials: Trials, target: Target) -> Shortfall:
    of_values = partial(shortfall, trials, target)

    def of_rung(rung: Rung) -> float:
        return of_values(rung.metrics) if rung.cost < math.inf else math.inf

    return of_rung
