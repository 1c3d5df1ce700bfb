"""The curves of accuracy against cost, and the estimators side by side at one target."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from centrabench.report.charts import specs
from centrabench.report.charts.specs import Axis, Panels
from centrabench.report.charts.views import (
    MOST_LINES,
    MOST_PANELS,
    Plotter,
    Point,
    View,
    about_axis,
    about_means,
    distinct_labels,
    logarithmic,
    rounded,
    wrapped,
)
from centrabench.results.judging.curves import curves, how_outdone, on_lines
from centrabench.results.judging.result import MetricColumn, Result
from centrabench.results.judging.summary import CaseSummary, Contest
from centrabench.results.store.records import grouped, median
from centrabench.results.text import evenly, left_out

_MOST_CONTESTS = 24
_MOST_DOTS = 40
_COSTS = {"seconds": "time", "work": "work"}


def against_cost(plotter: Plotter, case: CaseSummary) -> Iterator[View]:
    """First against the cost that the run was matched by. A crowd gets its best, and all."""
    for i, chart in enumerate(_charts(plotter, case)):
        for metric in chart.metrics:
            valued = {r: value for r, value in chart.costs.items() if metric in r.means}
            outdone = how_outdone(valued, metric)
            for choice, names, panels in _selections(outdone):
                view = chart.view(metric, [r for r in valued if r.series in names], panels)
                variant = ", ".join(filter(None, (f"against {chart.what}" * bool(i), choice)))
                caption = view.caption + left_out(len(names), len(outdone), "estimators")
                yield replace(view, variant=variant, caption=caption)


def every_curve(plotter: Plotter, case: CaseSummary) -> Iterator[View]:
    """One chart for each metric, of which a page picks some curves. The rest are grey."""
    for chart in islice(_charts(plotter, case), 1):
        for metric in chart.metrics:
            view = chart.view(metric, list(chart.costs), "", is_picked_from=True)
            yield replace(view, caption=f"{view.caption} Grey lines are the other estimators.")


def _charts(plotter: Plotter, case: CaseSummary) -> Iterator["_Chart"]:
    found = curves(case, plotter.rungs(case), plotter.summary.choices)
    results = [result for own in found.values() for result in own]
    by_work = (plotter.summary.config(case.rows[0]).get("match") or {}).get("by") == "work"
    for cost in reversed(_COSTS) if by_work else _COSTS:
        costs = {r: value for r in results if (value := median(row.get(cost) for row in r.used))}
        if len(costs) > 1:
            yield _Chart(plotter, case, cost, costs)


class _Chart:
    """A case's curves against one cost."""

    def __init__(
        self, plotter: Plotter, case: CaseSummary, cost: str, costs: dict[Result, float]
    ) -> None:
        self._plotter, self._case, self.costs, self.what = plotter, case, costs, _COSTS[cost]
        self.metrics = [metric for metric in plotter.metrics(list(costs)) if metric.column != cost]
        self._baseline = baseline = case.typical("baseline_seconds") if cost == "seconds" else None
        self._x = Axis("x", (f"{self.what} (log scale)",), unit="s" if cost == "seconds" else "")
        if baseline:
            words = "~baseline" if case.extrapolated else "baseline"
            self._x = self._x._replace(rules=(("baseline", words),))
        shared: Point = {"x_baseline": rounded(baseline)} if baseline else {}
        self._points = {
            result: plotter.point(case, result, x=rounded(costs[result]), **on_line, **shared)
            | {"panel": wrapped(plotter.label(result), 20), "order": i}
            for i, own in enumerate(grouped(costs, lambda result: result.series).values())
            for result, on_line in zip(own, on_lines(own), strict=True)
        }
        self._everything = list(self._points.values())

    def view(
        self,
        metric: MetricColumn,
        shown: list[Result],
        panels: Panels,
        is_picked_from: bool = False,
    ) -> View:
        plotter, is_all = self._plotter, len(shown) == len(self.costs)
        rows = self._everything if is_all else [self._points[result] for result in shown]
        ends = [self.costs[result] for result in shown] + list(filter(None, [self._baseline]))
        x = logarithmic(self._x, ends, bool(panels))
        y = plotter.axis(metric, rows, bool(panels), plotter.near_zero(metric, rows))
        has_rungs = any(result.rows[0]["rung"] is not None for result in shown)
        what = "one doubling of a budget, or a setting without one" if has_rungs else "a setting"
        caption = f"{about_means(shown)} Each mark is {what}, at its median {self.what}."
        has_backdrop = bool(panels) or is_picked_from
        spec = specs.lines(plotter.legend(shown), x, y, "others" if has_backdrop else "", panels)
        data = {"rows": rows} | ({"backdrop": rows} if has_backdrop else {})
        about = self._case.title, metric, "", caption + about_axis(y), spec, data
        count = len({result.series for result in shown}) if panels else 0
        return View("accuracy", [self._case], *about, count)


def at_each_cost(plotter: Plotter, case: CaseSummary) -> Iterator[View]:
    for contest in evenly(case.targeted, _MOST_CONTESTS):
        aside = " (unmatched)" if case.is_matched else " (the truth)"
        notes = dict.fromkeys(contest.entrants, "")
        notes |= dict.fromkeys([*contest.apart, *case.untargeted], aside)
        if 2 <= len(notes) <= _MOST_DOTS:
            rows, bands = _dots(plotter, case, contest, notes)
            hollow = " Hollow marks don't compete." if any(notes.values()) else ""
            for metric in plotter.metrics(list(notes)):
                x = plotter.axis(metric, rows)
                caption = about_means(notes) + hollow + about_axis(x)
                about = case.title, metric, contest.title, caption
                spec = specs.dots(plotter.legend(notes), x)
                yield View("comparison", [case], *about, spec, {"rows": rows}, bands=bands)


def to_each_accuracy(plotter: Plotter, case: CaseSummary) -> Iterator[View]:
    for contest in evenly(case.to_accuracy, _MOST_CONTESTS):
        assert contest.accuracy
        cost, shown = contest.accuracy.cost, evenly(contest.entrants, _MOST_DOTS)
        notes = {r: f" (missed {r.misses} of {len(r.trials)})" if r.misses else "" for r in shown}
        if reached := [result for result in shown if cost in result.means]:
            rows, bands = _dots(plotter, case, contest, notes)
            caption = about_means(reached)
            caption += " A hollow mark leaves out its misses." if any(notes.values()) else ""
            caption += left_out(len(shown), len(contest.entrants), "settings")
            about = case.title, None, contest.title, caption
            spec = specs.dots(plotter.legend(shown), plotter.axis(cost, rows))
            yield View("to-accuracy", [case], *about, spec, {"rows": rows}, bands=bands)


def _dots(
    plotter: Plotter, case: CaseSummary, contest: Contest, notes: dict[Result, str]
) -> tuple[list[Point], int]:
    """A row for each result, hollow if it has a note, and the lines that their names take."""
    names = {result: contest.name(result) + note for result, note in notes.items()}
    labels = distinct_labels(names.values(), 30, wrap=True)
    rows = [
        plotter.point(case, result, name=labels[name], name_order=i, apart=bool(notes[result]))
        for i, (result, name) in enumerate(names.items())
    ]
    breaks = max(label.count("\n") for label in labels.values())
    return rows, math.ceil(len(rows) * (1 + 0.6 * breaks))


def _selections(outdone: dict[str, float]) -> Iterator[tuple[str, list[str], Panels]]:
    if len(outdone) <= MOST_LINES:
        yield "", list(outdone), ""
    else:
        yield "the leaders", sorted(outdone, key=outdone.__getitem__)[:MOST_LINES], ""
        yield "a panel each", evenly(list(outdone), MOST_PANELS), "series"
