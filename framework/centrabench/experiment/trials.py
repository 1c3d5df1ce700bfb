"""A case's calls: from the store where they are there, and else from its worker."""

import math
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from centrabench.components.kinds import Estimator
from centrabench.components.provenance.keys import key_of
from centrabench.experiment import drift
from centrabench.experiment.baseline import CaseBaseline
from centrabench.experiment.case import Case
from centrabench.experiment.kept_work import KeptWorkWatch
from centrabench.experiment.planning.settings import Setting, plain
from centrabench.experiment.rows import Slot, add_row
from centrabench.experiment.workers.protocol import Reply
from centrabench.graph.arrays import Floats
from centrabench.results.store import Outcome, StoredTrial
from centrabench.results.store.records import FAILURES, charged, median

_OF_THE_CALL = ("untimed_seconds", "kept_work", "core_wait")
"""The labels that come from a worker's reply, and that a reused trial keeps."""


class Taken(NamedTuple):
    """A call, ready to be stored."""

    outcome: Outcome
    labels: dict[str, Any]
    values: dict[str, Any]
    key: str
    scores: Floats | str | None

    @property
    def charged(self) -> Outcome:
        """With the cost of an index that counts."""
        return charged(self.outcome, self.labels)


class _Judged(NamedTuple):
    metrics: dict[str, float | None]


class Trials:
    """Whichever method first needs a new timing may raise `Drifted`."""

    def __init__(self, case: Case) -> None:
        config = case.plan.config
        self.case, self.baseline = case, CaseBaseline(case, self._check_for_drift)
        self.kept_work = KeptWorkWatch(case)
        self.by_work = bool(config.match and config.match.by == "work")
        self._steady, self._rungs = False, count()
        self._limits = key_of(config.limits.model_dump(), case.give_up_after)
        patience, timeout = case.give_up_after, config.limits.timeout or math.inf
        self.patience = patience if patience and patience <= timeout else None
        self._failed: dict[str, Taken] = {}
        self._out_of_reach: dict[Setting[Estimator], tuple[float, Outcome]] = {}
        self.columns: dict[str, str] = {}
        """The key of each metric, by its column."""
        self._metrics: dict[str, tuple[str, dict[str, Any]]] = {}
        """Those that the truth allows, as a `Call` takes them."""
        for column, setting in case.plan.metrics.items():
            metric = setting.component
            params = metric.on_graph(setting.given, case.planned.measure.component.size(case.graph))
            code = case.state.provenance.code(metric, params)
            key = self.columns[column] = key_of(params, code, case.truth.key)[:12]
            has_truth = case.truth.scores is not None and not (
                metric.normalized and case.truth.only_ranks
            )
            if has_truth or not metric.needs_truth:
                self._metrics[key] = metric.name, params

    def cost(self, taken: Taken) -> float | None:
        """The seconds or the work, whichever is matched."""
        return taken.charged.work if self.by_work else taken.charged.seconds

    @property
    def baseline_cost(self) -> float | None:
        if self.by_work:
            return self.baseline.work
        return self.baseline.time.seconds if self.baseline.time else None

    def trial(self, slot: Slot, budget: float | None) -> Taken:
        """A call on the repeat's own seed."""
        seed = self.case.seeds(slot.setting.component).of_repeat(slot.repeat)
        return self._take(slot, self.case.values(slot.setting, budget), seed)

    def rung(self, setting: Setting[Estimator], repeat: int, budget: float, height: float) -> Taken:
        """A stored call on a seed that no trial has."""
        case, slot = (
            self.case,
            Slot(next(self._rungs), setting, None, repeat, True, round(height, 3)),
        )
        case.report(f"the ladder of {setting.title}")
        seed = case.seeds(setting.component).of_rung(repeat, budget)
        taken = self._take(slot, case.values(setting, budget), seed)
        self.store(slot, taken)
        return taken

    def with_scores(self, slot: Slot, rung: Taken) -> Taken:
        """A rung as a trial. Rungs keep no scores, so it is called again where those are kept."""
        if self._keeps(slot) and rung.outcome.status == "ok":
            again = self._take(slot, rung.values, rung.labels["seed"], key_of(rung.key, "kept"))
            if again.outcome.status == "ok":
                return rung._replace(key=again.key, scores=again.scores)
        return rung._replace(key="")

    def store(self, slot: Slot, taken: Taken, more: dict[str, Any] | None = None) -> None:
        case, labels = self.case, self._of_case | taken.labels | (more or {})
        rest = taken.outcome, labels, (case.scope, taken.key), taken.scores
        add_row(case.state, case.worker, case.planned, slot, *rest)

    def skip(self, slot: Slot, why: Outcome, given_up: bool = False) -> None:
        """Fill the row of a trial that is not started."""
        case, labels = self.case, self._of_case | {"given_up": given_up}
        add_row(case.state, case.worker, case.planned, slot, why, labels)

    def _keeps(self, slot: Slot) -> bool:
        which, is_first = self.case.plan.config.keep_scores, slot.repeat == 0
        is_kept = which == "all" or (
            which == "first" and is_first and not self.case.planned.instance
        )
        return is_kept and slot.rung is None

    def _take(self, slot: Slot, values: dict[str, Any], seed: int, key: str = "") -> Taken:
        case, setting, keep = self.case, slot.setting, self._keeps(slot)
        key, baseline = key or case.key(setting.component, values, seed), self.baseline.time
        if key in self._failed:  # for another target
            return self._failed[key]
        stored = case.store.latest_trial(case.scope, key)
        scores: Floats | str | None
        if stored and self._serves(stored, slot):
            outcome, scores, facts = stored.outcome, stored.scores if keep else None, stored.labels
            reused = stored.run != case.state.run or stored.labels["reused"]
            of_method = case.of_method(facts)
        else:
            checks = {"metrics": self._metrics, "check_guarantee": bool(self._judge_of(setting))}
            reply = self._call(slot, values, seed=seed, keep_scores=keep, **checks)
            outcome, scores, facts, reused = reply.outcome, reply.scores, vars(reply), False
            of_method = case.of_method(reply.of_method)
        labels = of_method | {name: facts[name] for name in _OF_THE_CALL}
        labels |= {
            "params": plain(values),
            "seed": seed,
            "reused": reused,
            "baseline_seconds": baseline and baseline.seconds,
            "baseline_extrapolated": baseline and baseline.extrapolated,
            "metrics": self.columns,
            "reached": case.reached_by(setting),
            "judged_by": self._judge_of(setting),
        }
        if outcome.status not in FAILURES:
            return Taken(outcome, labels, values, key, scores)
        given_up = outcome.status == "timeout" and self.patience is not None
        labels |= {"limits": self._limits, "given_up": given_up}
        self._failed[key] = Taken(outcome, labels, values, key, None)
        return self._failed[key]

    def _call(self, slot: Slot, values: dict[str, Any], **details: Any) -> Reply:
        self._check_for_drift()
        case, setting, limits = self.case, slot.setting, self.case.plan.config.limits
        level, patience = case.level(setting.component, values), self.patience
        lowest, ending = self._out_of_reach.get(setting, (math.inf, None))
        if ending and level >= lowest and (patience or slot.rung is not None):
            return Reply(ending)
        limits = limits.model_copy(update={"timeout": patience}) if patience else limits
        reply = case.call(setting, limits, params=values, **details)
        if reply.outcome.status == "timeout":
            if patience:
                reply = Reply(Outcome("timeout", f"given up after {patience:g} s"))
            self._out_of_reach[setting] = min(level, lowest), reply.outcome
        self.kept_work.see(setting, values, reply)
        return reply

    def _judge_of(self, setting: Setting[Estimator]) -> str | None:
        """The key of the truth that its guarantee is held against. An estimated one can't judge."""
        truth = self.case.truth
        can_judge = truth.scores is not None and truth.kind != "estimator"
        return truth.key if setting.component.guarantee and can_judge else None

    @cached_property
    def _of_case(self) -> dict[str, Any]:
        graph, truth = self.case.graph, self.case.truth
        labels = {"nodes": graph.n, "edges": graph.m, "graph_digest": graph.digest()}
        labels |= truth.labels | {"constant_scores": self._constant_scores() or None}
        return labels | ({"truth_noise": self._truth_noise()} if truth.halves else {})

    def _constant_scores(self) -> dict[str, float | None]:
        """What the best constant scores get on each error metric."""
        case = self.case
        errors = {
            column: key
            for column, key in self.columns.items()
            if key in self._metrics
            and not (metric := case.plan.metrics[column].component).higher_is_better
            and metric.needs_truth
        }
        key = key_of("constant scores", case.scope, sorted(errors.values()))
        if (found := case.store.recall(_Judged, key)) is None and errors:
            found = _Judged(case.judge(None, {k: self._metrics[k] for k in errors.values()}))
            if found.metrics:
                case.store.remember(key, found)
        return {column: found.metrics.get(key) for column, key in errors.items() if found}

    def _truth_noise(self) -> dict[str, float | None]:
        """Each metric of a half against the truth, which is as far from it as the real scores."""
        judged = [self.case.judge(half, self._metrics) for half in self.case.truth.halves]
        return {name: median(one.get(key) for one in judged) for name, key in self.columns.items()}

    def _serves(self, stored: StoredTrial, slot: Slot) -> bool:
        if not self.case.may_reuse(stored.labels["reached"], slot.setting):
            return False
        if stored.outcome.status in FAILURES:  # a rung that ended its ladder would end it again
            return bool(slot.rung) and stored.labels["limits"] == self._limits
        if stored.outcome.status != "ok":
            return True
        if stored.labels.get("judged_by") != self._judge_of(slot.setting):
            return False
        has_metrics = self._metrics.keys() <= stored.outcome.metrics.keys()
        # On a cluster, workers may have come to its machine or left it while the case ran.
        as_crowded: bool = stored.labels["jobs"] == self.case.worker.jobs
        return has_metrics and as_crowded and bool(stored.scores or not self._keeps(slot))

    def _check_for_drift(self) -> None:
        if not self._steady:
            self._steady = True
            drift.check(self.case, self.baseline)
