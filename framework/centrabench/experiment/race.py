"""Runs one case. In each repeat the settings climb their ladders in turns, and then take trials.

A trial is aimed from its own repeat's rungs alone, so its miss is noise like any other.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from centrabench.components.kinds import Estimator
from centrabench.experiment.case import Case
from centrabench.experiment.climbing import NO_WORK, Climb, shortfall
from centrabench.experiment.drift import Drifted
from centrabench.experiment.ladder import FAR, Miss
from centrabench.experiment.planning.contenders import Contender
from centrabench.experiment.planning.settings import Setting
from centrabench.experiment.planning.targets import Target
from centrabench.experiment.rows import Slot, slots_of
from centrabench.experiment.trials import Taken, Trials
from centrabench.experiment.workers.protocol import WorkerLost
from centrabench.experiment.workers.tasks import failure
from centrabench.results.store import Outcome
from centrabench.results.store.records import TOLERANCE, grouped, median

_UNKNOWN_TARGET = "the target's cost is unknown"
_GIVEN_UP = Outcome("timeout", "given up after it fell short in an earlier repeat")
_DEAR = 0.1  # of `give_up_after`


def race(case: Case) -> None:
    while True:
        try:
            return _Race(case).run()
        except Drifted:
            case.store.drop_trials(case.state.run, case.planned.place)
            case.new_epoch()


class _Race:
    def __init__(self, case: Case) -> None:
        self._case, self._plan, self._trials = case, case.plan, Trials(case)
        self._by = self._plan.config.match.by if self._plan.config.match else None
        self._slots = slots_of(self._plan)
        self._references = {c.target: c for c in self._plan.contenders if c.is_reference}
        self._barred: dict[Setting[Estimator], Outcome] = {}
        self._climbs: dict[Setting[Estimator], Climb] = {}
        self._taken: dict[Contender, dict[int, Taken]] = defaultdict(dict)
        self._misses: dict[Contender, Counter[str]] = defaultdict(Counter)
        self._given_up: set[Contender] = set()

    def run(self) -> None:
        case, contenders = self._case, self._plan.contenders
        for setting in dict.fromkeys(contender.setting for contender in contenders):
            with self._barring(setting):
                if reason := case.refusal(setting.component):
                    self._barred[setting] = Outcome("unsupported", reason)
        for repeat in range(self._plan.config.repeats):
            first = repeat % len(contenders)
            turns = contenders[first:] + contenders[:first]
            for contender in filter(lambda c: c.is_reference, turns):
                self._fill(contender, repeat)
            self._climb([c for c in turns if self._climbs_for(c)], repeat)
            for contender in filter(lambda c: not c.is_reference, turns):
                self._fill(contender, repeat)
        kept_work = self._trials.kept_work.evidence()
        for contender in list(self._taken):
            labels = self._verdict(contender) if self._by and not contender.is_to_accuracy else {}
            if contender.setting in kept_work:
                labels["kept_work"] = kept_work[contender.setting]
            if labels:
                slots = self._slots[contender]
                positions = range(slots[0].position, slots[-1].position + 1)
                case.store.relabel(case.state.run, case.planned.place, positions, **labels)

    @contextmanager
    def _barring(self, setting: Setting[Estimator]) -> Iterator[None]:
        """A plugin's `Budget` runs in this process. If it fails, so do the setting's trials."""
        try:
            yield
        except (Drifted, WorkerLost, OSError):
            raise
        except (Exception, SystemExit) as error:
            self._barred[setting] = failure(error)

    def _climbs_for(self, contender: Contender) -> bool:
        has_ladder = contender.is_to_accuracy or self._by != "formula"
        is_out = contender.setting in self._barred or contender in self._given_up
        return contender.is_fitted and has_ladder and not is_out

    def _climb(self, contenders: list[Contender], repeat: int) -> None:
        climbing = []
        for setting, own in grouped(contenders, lambda contender: contender.setting).items():
            if all(self._is_hopeless(contender) for contender in own):
                continue  # its last ladder points to the smallest budget, as a new one would
            targets = [contender.target for contender in own if contender.target]
            levels = [target for target in targets if target.metric]
            goals = [goal for t in targets if not t.metric and (goal := self._goal(t, repeat))]
            with self._barring(setting):
                earlier = self._climbs.get(setting)
                self._climbs[setting] = Climb(self._trials, setting, repeat, goals, levels, earlier)
                climbing.append(setting)
        while climbing:
            climbing = [setting for setting in climbing if self._step(setting)]

    def _is_hopeless(self, contender: Contender) -> bool:
        """Whether its trials bear out that even the smallest budget is far too dear."""
        if self._misses[contender].keys() != {Miss.TOO_SLOW} or not contender.target:
            return False
        return (self._share(contender, contender.target) or 0) > FAR

    def _step(self, setting: Setting[Estimator]) -> bool:
        with self._barring(setting):
            return self._climbs[setting].step()
        return False

    def _fill(self, contender: Contender, repeat: int) -> None:
        setting, slot = contender.setting, self._slots[contender][repeat]
        if contender in self._given_up:
            self._trials.skip(slot, _GIVEN_UP, given_up=True)
            return
        if setting not in self._barred:
            with self._barring(setting):
                fill = self._to_accuracy if contender.is_to_accuracy else self._at_cost
                self._taken[contender][repeat] = fill(contender, slot)
        if setting in self._barred:
            self._trials.skip(slot, self._barred[setting])

    def _at_cost(self, contender: Contender, slot: Slot) -> Taken:
        budget, miss = self._aim(contender, slot.repeat) if contender.is_fitted else (None, None)
        estimator = contender.setting.component
        if contender.is_fitted and budget is None and not estimator.has_default_budget():
            budget = estimator.budget_range(self._case.graph)[0]
        self._misses[contender][miss or ""] += 1
        taken = self._trials.trial(slot, budget)
        self._trials.store(slot, taken)
        targets = [contender.target] if contender.target else self._plan.targets
        goals = [self._goal(target, slot.repeat) for target in targets if not target.metric]
        if goals and all(goal and (self._trials.cost(taken) or 0) > FAR * goal for goal in goals):
            self._give_up_if_dear(contender, taken)
        return taken

    def _give_up_if_dear(self, contender: Contender, lost: Taken, miss: str | None = None) -> None:
        """It can't win any more, so further repeats are only worth having where they are cheap."""
        if (patience := self._trials.patience) and lost.outcome.status == "ok":
            seconds = (lost.charged.seconds or 0) + (lost.labels["untimed_seconds"] or 0)
            if seconds > _DEAR * patience or miss == Miss.FAILS_LARGER:
                self._given_up.add(contender)

    def _aim(self, contender: Contender, repeat: int) -> tuple[float | None, str | None]:
        """The budget, or None for the default, and why it may miss."""
        target, estimator, graph = contender.target, contender.setting.component, self._case.graph
        assert target is not None
        assert estimator.budget is not None
        if not (goal := self._goal(target, repeat)):
            return None, _UNKNOWN_TARGET
        if self._by != "formula":
            return self._climbs[contender.setting].aim(goal)
        if not estimator.budget.formula:
            return None, "it has no formula"
        if not (baseline := self._trials.baseline_cost):
            return None, _UNKNOWN_TARGET
        ends = estimator.budget_range(graph)
        value = float(estimator.budget.formula(graph, target.speedup or baseline / goal))
        value = min(max(value, min(ends)), max(ends))
        return math.ceil(round(value, 9)) if isinstance(ends[0], int) else value, None

    def _to_accuracy(self, contender: Contender, slot: Slot) -> Taken:
        trials, target = self._trials, contender.target
        assert target is not None
        if contender.is_fitted:
            taken, cost, miss = self._climbs[contender.setting].reach(target)
            taken = trials.with_scores(slot, taken)
        else:  # a curve of one point
            taken = trials.trial(slot, None)
            is_there = shortfall(trials, target, taken.outcome.metrics) <= 0
            cost = trials.cost(taken) if is_there else None
            miss = None if cost is not None else NO_WORK if is_there else contender.fixed
        column = "work_to_target" if trials.by_work else "seconds_to_target"
        trials.store(slot, taken, {column: cost, "matched": not miss, "unmatched_reason": miss})
        if miss:
            self._give_up_if_dear(contender, taken, miss)
        return taken

    def _goal(self, target: Target, repeat: int) -> float | None:
        """The seconds or the work to aim at."""
        if target.speedup:
            baseline = self._trials.baseline_cost
            return baseline and baseline / target.speedup
        if target.seconds or target not in self._references:
            return target.seconds
        taken = self._taken.get(self._references[target], {})
        costs = {number: self._trials.cost(one) for number, one in taken.items()}
        return costs.get(repeat) or median(costs.values())

    def _share(self, contender: Contender, target: Target) -> float | None:
        """Its cost over the target's, in the median."""
        return median(
            cost / goal
            for repeat, taken in self._taken[contender].items()
            if (cost := self._trials.cost(taken)) and (goal := self._goal(target, repeat))
        )

    def _verdict(self, contender: Contender) -> dict[str, Any]:
        target, baseline = contender.target, self._trials.baseline.time
        reason, speedup = contender.fixed or self._miss(contender), target and target.speedup
        if target and not speedup and baseline:
            reference = self._references.get(target)
            calls = self._taken.get(reference, {}).values() if reference else ()
            seconds = target.seconds or median(taken.charged.seconds for taken in calls)
            speedup = seconds and baseline.seconds / seconds
        targets = [target] if target else [t for t in self._plan.targets if not t.metric]
        shares = {one.label: self._share(contender, one) for one in targets}
        return {
            "matched": not reason,
            "unmatched_reason": reason,
            "target_speedup": speedup,
            "fast_enough_for": {k: x for k, x in shares.items() if x and x <= 1 + TOLERANCE},
        }

    def _miss(self, contender: Contender) -> str | None:
        assert contender.target is not None
        share, taken = self._share(contender, contender.target), self._taken[contender].values()
        if share and abs(share - 1) <= TOLERANCE:
            return None
        if not any(one.outcome.status == "ok" for one in taken):
            return "no trial succeeded"
        if reason := self._misses[contender].most_common(1)[0][0]:
            return str(reason)
        if share:
            return f"its {'work' if self._trials.by_work else 'time'} is {share:.0%} of the target"
        return _UNKNOWN_TARGET if any(map(self._trials.cost, taken)) else NO_WORK
