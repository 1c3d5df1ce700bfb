"""Runs, arranged into contests: by graph and measure, and there by target."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from centrabench.components.titles import assignments, titled
from centrabench.errors import InputError, suggest
from centrabench.results.judging.combining import Combined, read_runs
from centrabench.results.judging.result import (
    COSTS,
    TIME_TO_TARGET,
    WORK_TO_TARGET,
    MetricColumn,
    Result,
    ending,
    is_number,
)
from centrabench.results.store import RunRecord, Store
from centrabench.results.store.records import (
    COLUMNS,
    FAILURES,
    Row,
    as_compared,
    by_name,
    grouped,
    median,
)
from centrabench.results.text import listed, number

_TO_TARGET = TIME_TO_TARGET, WORK_TO_TARGET


class Accuracy(NamedTuple):
    """A level of a metric, and the column that says what it cost to get there."""

    metric: MetricColumn
    level: float
    cost: MetricColumn


@dataclass(frozen=True, eq=False)
class Contest:
    """The settings that were given one cost, or one accuracy to reach."""

    label: str
    """The same on every graph, such as `at 10×`. Empty for the settings that had no target."""
    title: str
    """With the speedup that it came to on this graph."""
    entrants: list[Result]
    apart: list[Result] = field(default_factory=list)
    """Those that don't compete: they were too slow for the target, or are the truth."""
    failed: dict[str, str] = field(default_factory=dict)
    """The settings of which no trial succeeded, and how they ended."""
    target: str | None = None
    """The cost that entrants had to keep to."""
    accuracy: Accuracy | None = None
    is_at_a_budget: bool = False

    def name(self, result: Result) -> str:
        """Its setting, less the budget that the contest's label gives."""
        if not self.is_at_a_budget:
            return result.setting
        first = result.rows[0]
        others = {name: value for name, value in result.swept.items() if name != first["budget"]}
        return titled(first["estimator"], others)

    def rival(self, result: Result) -> str:
        """Its name across contests, in each of which a reference has another setting."""
        return result.series if result.setting == result.target else self.name(result)


@dataclass(frozen=True, eq=False)
class CaseSummary:
    """One graph, with all its instances, and one measure."""

    rows: list[Row]
    results: list[Result]
    """All but those that aimed at an accuracy."""
    contests: list[Contest]
    """Among those results."""
    to_accuracy: list[Contest]
    instances: int
    is_matched: bool

    @property
    def graph(self) -> str:
        return self.rows[0]["graph_setting"]

    @property
    def measure(self) -> str:
        return self.rows[0]["measure_setting"]

    @property
    def title(self) -> str:
        return f"{self.graph}: {self.measure}"

    @cached_property
    def extrapolated(self) -> bool:
        return any(row["baseline_extrapolated"] for row in self.rows)

    @property
    def everyone(self) -> list[Result]:
        return self.results + [r for contest in self.to_accuracy for r in contest.entrants]

    @property
    def targeted(self) -> list[Contest]:
        return [contest for contest in self.contests if contest.label]

    @cached_property
    def untargeted(self) -> list[Result]:
        """With several targets, the settings without a fitted budget that are too slow for all."""
        return [result for c in self.contests if not c.label for result in c.apart]

    def judged_by(self, metric: MetricColumn) -> list[Contest]:
        """The time or the work to an accuracy has contests of its own."""
        if metric in _TO_TARGET:
            return [c for c in self.to_accuracy if c.accuracy and c.accuracy.cost == metric]
        return self.targeted

    def typical(self, column: str) -> float | None:
        """The median over the instances."""
        return median(
            {r["instance"]: by_name(r)[column] for r in self.rows if by_name(r)[column]}.values()
        )


@dataclass(frozen=True, eq=False)
class Summary:
    source: Combined
    metrics: list[MetricColumn]
    """The columns that were asked for, by default the metrics, if they have a value somewhere."""
    choices: list[MetricColumn]
    """Those, and unless some were asked for, the costs and the extra figures."""
    cases: list[CaseSummary]

    @property
    def runs(self) -> list[RunRecord]:
        return self.source.runs

    @property
    def name(self) -> str:
        return " + ".join(dict.fromkeys(run.name for run in self.runs))

    @cached_property
    def to_target(self) -> list[MetricColumn]:
        """What the contests at an accuracy are judged by: time, work, or both."""
        return [cost for cost in _TO_TARGET if any(case.judged_by(cost) for case in self.cases)]

    @property
    def judged(self) -> list[MetricColumn]:
        """The columns that have verdicts. With only accuracy targets, the metrics have none."""
        at_a_cost = self.metrics if any(case.results for case in self.cases) else []
        return [metric for metric in at_a_cost if metric.kind != "extra"] + self.to_target

    @cached_property
    def estimators(self) -> dict[str, str]:
        """What each label stands for, in a line, where its run recorded that."""
        said = {run.id: run.about.get("estimators", {}) for run in self.runs}
        lines = {}
        for row in (
            own[0]
            for case in self.cases
            for own in grouped(case.rows, lambda r: r["estimator"]).values()
        ):
            name, label = row["estimator_name"], str(row.get("stored_estimator", row["estimator"]))
            if summary := said[row["run"]].get(name):
                lines[label] = summary if label == name else f"{summary} It is {name}."
        return lines

    @property
    def explanations(self) -> dict[str, str]:
        """A line on each estimator, and on each metric's column."""
        aimed_at = (c.accuracy.metric for k in self.cases for c in k.to_accuracy if c.accuracy)
        return self.estimators | {
            m.column: f"{m.summary} {m.direction.capitalize()}."
            for m in (*self.metrics, *aimed_at)
            if m.summary
        }

    @cached_property
    def machines(self) -> dict[str, str]:
        """A number for each machine's id, which holds its host name and so is not shown."""
        known = dict.fromkeys(row["machine"] for case in self.cases for row in case.rows)
        return {key: f"M{i}" for i, key in enumerate(filter(None, known), 1)}

    @cached_property
    def cpus(self) -> str:
        known = (m for run in self.runs for m in run.environment.get("machines", {}).values())
        return listed(list(dict.fromkeys(machine["cpu"] for machine in known))) or "an unknown CPU"

    def machines_of(self, rows: Sequence[Row]) -> list[str]:
        return list(dict.fromkeys(self.machines.get(row["machine"], "unknown") for row in rows))

    def config(self, row: Row) -> dict[str, Any]:
        return next(run.config for run in self.runs if run.id == row["run"])


def summarise(
    store: Store, which: Sequence[int | str] = (), only: Sequence[str] = (), anonymous: bool = True
) -> Summary:
    """Of some runs, with `only` these columns, in this order, if any are given."""
    source = read_runs(store, which, anonymous)
    rows = [as_compared(row) for row in source.trials]
    known = _columns(rows, source.metrics)
    for name in only:
        if name not in known:
            raise InputError(f'this run has no metric "{name}".{suggest(name, known)}')
    columns = [known[name] for name in dict.fromkeys(only or known)]
    aims = [m for m in columns if m.kind == "metric"] or list(known.values())
    matches = {run.id: run.config.get("match") or {} for run in source.runs}
    by_case = grouped(rows, lambda row: (row["graph_setting"], row["measure_setting"]))
    cases = [_case(own, columns, aims, matches) for own in by_case.values()]
    valued = {metric for case in cases for result in case.everyone for metric in result.means}
    choices = [metric for metric in columns if metric in valued.difference(_TO_TARGET)]
    shown = [metric for metric in choices if only or metric.kind == "metric"]
    return Summary(source, shown, choices, cases)


def _columns(rows: list[Row], metrics: list[dict[str, Any]]) -> dict[str, MetricColumn]:
    """The metrics, and then the costs and the extra figures that some trial has."""
    found = {}
    for one in metrics:
        facts = one["column"], one["higher_is_better"], one["best"], one["words"], one["summary"]
        found[one["column"]] = MetricColumn(*facts, name=one["name"])
    names = sorted({name for row in rows for name in row.keys() - COLUMNS.keys()} - found.keys())
    extras = (MetricColumn(name, False, kind="extra") for name in names)
    for other in (*COSTS, *_TO_TARGET, *extras):
        if any(is_number(row.get(other.column)) for row in rows):
            found.setdefault(other.column, other)
    return found


def _case(
    rows: list[Row],
    columns: list[MetricColumn],
    aims: list[MetricColumn],
    matches: dict[int, dict[str, Any]],
) -> CaseSummary:
    """Of the contests at an accuracy, it has those whose metric is among the `aims`."""
    instances = len({row["instance"] for row in rows})
    unit: Literal["instance", "repeat"] = "instance" if instances > 1 else "repeat"
    at_a_cost = (row for row in rows if not row["target_metric"])
    settings = grouped(at_a_cost, lambda row: (row["setting"], row["target"])).values()
    results = [Result(own, columns, unit) for own in settings if _ended(own, "ok")]
    failed = [own for own in settings if not _ended(own, "ok") and _ended(own, *FAILURES)]
    is_matched = bool(matches[rows[0]["run"]])
    contests = _matched(results, failed, matches) if is_matched else _unmatched(results, failed)
    to_accuracy = []
    for metric in aims:
        aimed = (row for row in rows if row["target_metric"] == metric.column)
        for own in grouped(aimed, lambda row: row["target"]).values():
            to_accuracy.append(_to_accuracy(own, metric, columns, unit, matches[own[0]["run"]]))
    return CaseSummary(rows, results, list(contests), to_accuracy, instances, is_matched)


def _ended(trials: list[Row], *statuses: str) -> bool:
    return any(row["status"] in statuses for row in trials)


def _endings(failed: list[list[Row]]) -> dict[str, str]:
    return {own[0]["setting"]: ending(own) for own in failed}


def _to_accuracy(
    rows: list[Row],
    metric: MetricColumn,
    columns: list[MetricColumn],
    unit: Literal["instance", "repeat"],
    match: dict[str, Any],
) -> Contest:
    """A setting that always failed is an entrant, and has missed."""
    cost = WORK_TO_TARGET if match.get("by") == "work" else TIME_TO_TARGET
    entrants = [
        Result(own, list(dict.fromkeys([cost, metric, *columns])), unit)
        for own in grouped(rows, lambda row: row["setting"]).values()
        if _ended(own, "ok", *FAILURES)
    ]
    label, level = f"to reach {rows[0]['target']}", rows[0]["target_accuracy"] or 0.0
    return Contest(label, label, entrants, accuracy=Accuracy(metric, level, cost))


def _matched(
    results: list[Result], failed: list[list[Row]], matches: dict[int, dict[str, Any]]
) -> Iterator[Contest]:
    """A setting without a target of its own enters at each that it is fast enough for."""
    by_target = grouped(results, lambda result: result.target)
    free = by_target.pop(None, [])
    others = (name for one in free for row in one.rows for name in row["fast_enough_for"] or ())
    entered = set()
    for target in dict.fromkeys([*by_target, *others]):
        own = by_target.get(target, [])
        entrants = [result for result in (*own, *free) if result.is_in_time_for(target)]
        if own or entrants:
            match = matches[(own or entrants)[0].rows[0]["run"]]
            apart = [result for result in own if result not in entrants]
            entrants += filter(None, (_from_less(result, results) for result in apart))
            names = _endings([own for own in failed if own[0]["target"] in (target, None)])
            yield Contest(*_named(target, own, match), entrants, apart, names, target)
            entered.update(entrants)
    if rest := [result for result in free if result not in entered]:
        yield Contest("", "without a target", [], rest)


def _from_less(late: Result, results: list[Result]) -> Result | None:
    """Its setting at the nearest lower cost, so that one slow spell doesn't decide a contest."""
    own = (r for r in results if r.setting == late.setting and r.is_in_time_for(r.target))
    cheaper = (result for result in own if result.target_speedup > late.target_speedup)
    return min(cheaper, key=lambda result: result.target_speedup, default=None)


def _named(target: str | None, results: list[Result], match: dict[str, Any]) -> tuple[str, str]:
    """A contest's label and title."""
    by = match.get("by", "time")
    if match.get("to"):
        label = f"at the {'work' if by == 'work' else 'time'} of {target}"
        label += ", by formula" if by == "formula" else ""
    else:
        label = f"at {target}" if by == "time" else f"at {target} by {by}"
    speedup = median(row["target_speedup"] for result in results for row in result.rows)
    known = speedup is None or match.get("speedups")
    return label, label if known else f"{label} ({number(speedup or 0)}×)"


def _unmatched(results: list[Result], failed: list[list[Row]]) -> Iterator[Contest]:
    """Settings that sweep one budget alike are compared at each of its values."""

    def budget(result: Result) -> str:
        name = result.rows[0]["budget"]
        return f"at {assignments({name: result.swept[name]})}" if name in result.swept else ""

    groups = grouped(results, budget)
    by_budget = bool(groups) and "" not in groups and all(own[1:] for own in groups.values())
    for label, own in (groups if by_budget else {"at any cost": results}).items():
        truths = [r for r in own if r.rows[0]["estimator_name"] == r.rows[0]["truth"]]
        entrants = [result for result in own if result not in truths]
        names = _endings([] if by_budget else failed)
        yield Contest(label, label, entrants, truths, names, is_at_a_budget=by_budget)
