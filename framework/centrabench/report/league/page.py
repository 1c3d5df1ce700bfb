"""The league's page: a report that opens with the reader's question."""

import base64
import json
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from markupsafe import Markup

from centrabench.errors import InputError
from centrabench.report.charts.accuracy import every_curve
from centrabench.report.charts.views import Plotter
from centrabench.report.html import page as report
from centrabench.report.league import advice, overview
from centrabench.report.league.claims import findings
from centrabench.report.league.entrants import Arena, arenas, papers
from centrabench.report.league.published import RUNGS, published, summary_of
from centrabench.results.judging.result import Result
from centrabench.results.judging.summary import Contest, Summary
from centrabench.results.judging.verdicts import standing
from centrabench.results.store.records import grouped
from centrabench.results.text import file_name, printable


def published_page() -> bytes:
    own = (trials := published()["league"]), trials.with_name(RUNGS)
    return page(summary_of(*own), {file.name: file.read_bytes() for file in own})


def page(summary: Summary, downloads: Mapping[str, bytes]) -> bytes:
    every = list(arenas(summary))
    if not (summary.metrics and any(map(_contests, every))):
        raise InputError(
            f'{summary.name} has no race to show: a league needs "match", a metric, and an '
            "estimator that meets a target"
        )
    plotter, assets = Plotter(summary, summary.metrics), files(__package__)
    cited = papers(summary)
    anchors = {label: f"about-{i}-{file_name(label)}" for i, label in enumerate(cited, 1)}
    return report.page(
        summary,
        [view for case in summary.cases for view in every_curve(plotter, case)],
        (assets / "league.html").read_text("utf-8"),
        league_style=Markup((assets / "league.css").read_text("utf-8")),
        league_script=Markup((assets / "league.js").read_text("utf-8")),
        arenas=every,
        by_measure=grouped(every, lambda arena: arena.case.measure),
        menu=json.dumps([_choices(arena, plotter, anchors) for arena in every]),
        anchors=anchors,
        papers=cited,
        downloads={name: base64.b64encode(data).decode() for name, data in downloads.items()},
        advice=advice,
        overview=overview,
        key_of=_key,
        findings=list(findings(summary)),
    )


def _contests(arena: Arena) -> list[Contest]:
    matched = arena.case.targeted if arena.case.is_matched else []
    return arena.case.to_accuracy + matched


def _key(contest: Contest) -> str:
    """What a link calls an accuracy."""
    return contest.label.removeprefix("to reach ").replace(" ≤ ", ":").replace(" ≥ ", ":")


def _choices(arena: Arena, plotter: Plotter, anchors: dict[str, str]) -> dict[str, Any]:
    """What the page's script may offer on one graph and measure."""
    case = arena.case
    drawn = [result for result in case.everyone if result.seconds]

    def labels(results: list[Result]) -> list[str]:
        return list(dict.fromkeys(map(plotter.label, results)))

    at_a_cost = [r for c in case.targeted for r in standing(c, plotter.summary.metrics[0]).order]
    return {
        "measure": printable(case.measure),
        "kind": printable(arena.kind),
        "graph": printable(case.graph),
        "edges": arena.edges,
        "size": arena.size,
        "goals": [
            {"key": _key(one.contest), "text": one.goal, "leaders": labels(one.arrived)}
            for one in arena.advice
        ],
        "leaders": labels(at_a_cost + drawn),
        "anchors": {plotter.label(r): anchors[r.rows[0]["estimator"]] for r in drawn},
    }
