"""Write the figures of the README and of the measurements that come from the committed trials.

    python dev.py python docs/tools/league_figures.py

Each goes between the comments `<!-- from the trials: NAME -->` and `<!-- end -->` of its page.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from centrabench.components.kinds import Estimator
from centrabench.components.registry import Registry
from centrabench.report.charts.gallery import style
from centrabench.report.charts.vega import as_svg
from centrabench.report.league.advice import Advice, seconds_of
from centrabench.report.league.entrants import Arena, arenas
from centrabench.report.league.overview import advice_table
from centrabench.report.league.published import published, summary_of
from centrabench.results.judging.result import TIME_TO_TARGET, Result
from centrabench.results.judging.summary import CaseSummary, Summary
from centrabench.results.judging.verdicts import Tally, tallies
from centrabench.results.store.records import grouped
from centrabench.results.text import duration, listed, number

ROOT = Path(__file__).resolve().parents[2]
PAGES = "README.md", "docs/measurements/league.md", "docs/measurements/speed.md"
PICTURE = "docs/figures/league.svg"
BLOCK = re.compile(r"(<!-- from the trials: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
IN_PICTURE = "hybrid", "certified", "path-sampling", "silvan", "networkit-kadabra", "exact"
COLOURS = "#0072b2", "#009e73", "#56b4e9", "#d55e00", "#cc79a7", "#000000"


@cache
def trials_of(name: str) -> Summary:
    return summary_of(published()[name])


@cache
def by_measure() -> dict[str, list[Arena]]:
    return grouped(arenas(trials_of("league")), lambda arena: arena.case.measure)


def races(measure: str, held_out: bool = True) -> list[Advice]:
    own = (arena for arena in by_measure()[measure] if arena.is_held_out == held_out)
    return [advice for arena in own for advice in arena.advice]


def ranked(some: list[Advice]) -> list[Tally]:
    return tallies([advice.contest for advice in some], TIME_TO_TARGET)


def is_peer(result: Result) -> bool:
    estimator = Registry.installed().get(Estimator, result.rows[0]["estimator_name"])
    return ".peers." in estimator.function.__module__


def leads(tally: Tally, counts: Callable[[Result], bool]) -> list[float]:
    """The best rival's time over its own, in each race in which both got there.

    To a rival's advantage, one trial that got there is enough, and its misses are left out.
    """
    found = []
    for contest, own in tally.placed.items():
        rivals = [r for r in contest.entrants if r is not own and TIME_TO_TARGET in r.means]
        if times := [seconds_of(rival) for rival in rivals if counts(rival)]:
            found.append(min(times) / seconds_of(own))
    return found


def with_range(ratios: list[float]) -> str:
    figures = geometric_mean(ratios), min(ratios), max(ratios)
    mean, low, high = (number(float(f"{figure:.2g}")) for figure in figures)
    return f"{mean} times" if low == high else f"{mean} times ({low} to {high})"


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    header = list(header)
    for cells in (header, ["---"] * len(header), *rows):
        yield f"| {' | '.join(cells)} |"


def answer() -> Iterator[str]:
    every = by_measure()["betweenness"]
    sizes = sorted(a.case.typical("nodes") or 0 for a in every if a.is_held_out)
    yield f"We timed every estimator to three accuracies on {len(every)} real graphs, on one core"
    yield f"of an {trials_of('league').cpus}. These results are from the {len(sizes)} graphs that"
    yield f"no estimator was tuned on, which have {sizes[0]:,.0f} to {sizes[-1]:,.0f} nodes."
    yield ""
    for measure in ("betweenness", "closeness"):
        best = ranked(some := races(measure))[0]
        outside, inside = leads(best, is_peer), leads(best, lambda rival: not is_peer(rival))
        yield (
            f"- **For {measure}, start with `{best.name}`.** It was the quickest in {best.firsts} "
            f"of {len(some)} races."
        )
        yield f"  The best outside rival took {with_range(outside)} as long, in the {len(outside)}"
        yield "  races that any finished. Whichever of our other methods did best in a race took"
        yield f"  {with_range(inside)} as long."
    yield from exact_lead()


def advice() -> Iterator[str]:
    for i, own in enumerate(by_measure().values()):
        found = advice_table(own)
        rows = (
            [row[0].text + " †" * (group.label == "held out"), *(cell.text for cell in row[1:])]
            for group in found.groups
            for row in group.rows
        )
        yield from [""] * bool(i) + [
            f"### {own[0].case.measure.replace('-', ' ').capitalize()}",
            "",
        ]
        yield from table((name.capitalize() for name in found.header), rows)


def leaders() -> Iterator[str]:
    """The best by mean rank, and `hybrid` wherever that is another."""

    def rows(measure: str, held_out: bool) -> Iterator[list[str]]:
        every = ranked(some := races(measure, held_out))
        for tally in (one for one in every if one is every[0] or one.name == "hybrid"):
            counts = len(some), len(tally.placed), tally.firsts, tally.wins
            over = leads(tally, is_peer), leads(tally, lambda rival: not is_peer(rival))
            yield [
                *(measure, "held out" if held_out else "tuned on", f"`{tally.name}`"),
                *map(str, counts),
                *(f"{with_range(own)} in {len(own)}" if own else "–" for own in over),
            ]

    header = "Measure", "Graphs", "Estimator", "Races", "Got there", "Quickest", "Beyond noise"
    parts = ((measure, held_out) for measure in by_measure() for held_out in (True, False))
    every = (row for part in parts for row in rows(*part))
    return table([*header, "Over outside rivals", "Over our others"], every)


def slowdowns(case: CaseSummary) -> dict[str, float]:
    """Each peer's time over ours."""
    seconds = {result.setting: result.seconds or 0 for result in case.results}
    ours = seconds.pop("exact")
    return {name: theirs / ours for name, theirs in seconds.items()}


def exact_lead() -> Iterator[str]:
    cases, parts = trials_of("speed").cases, []
    for measure, own in grouped(cases, lambda case: case.measure).items():
        leads = [min(slowdowns(case).values()) for case in own]
        parts.append(f"{measure} {min(leads):.0f} to {max(leads):.0f} times")
    graphs, peers = {case.graph for case in cases}, set().union(*map(slowdowns, cases))
    yield f"- **Exact scores are fast too.** On {len(graphs)} graphs, centrabench computed"
    yield f"  {listed(parts)} as fast as the best of {len(peers)} other libraries."


def speed() -> Iterator[str]:
    summary = trials_of("speed")
    peers = list(dict.fromkeys(r["setting"] for case in summary.cases for r in case.rows))[1:]
    rows = []
    for measure, cases in grouped(summary.cases, lambda case: case.measure).items():
        for i, case in enumerate(cases):
            ratios, ended = slowdowns(case), {row["setting"]: row["status"] for row in case.rows}
            cells = [
                number(float(f"{ratios[peer]:.2g}"))
                if peer in ratios
                else {"timeout": "timeout", "unsupported": "–"}.get(ended[peer], ended[peer])
                for peer in peers
            ]
            ours = next(r.seconds for r in case.results if r.setting == "exact")
            rows.append(["" if i else measure, case.graph, duration(ours or 0), *cells])
    names = (peer.removesuffix("-exact") for peer in peers)
    yield from table(["Measure", "Graph", "Our time", *names], rows)
    errors = (row.get("max-error") for case in summary.cases for row in case.rows)
    yield ""
    yield f"The CPU is an {summary.cpus}. No normalised score differs from ours by more than"
    yield f"{max(error for error in errors if error is not None):.0e}."


def picture() -> dict[str, Any]:
    """The time to one accuracy, in a row for each held-out graph."""
    rows = []
    for one in sorted(races("betweenness"), key=lambda one: one.case.typical("nodes") or 0):
        if (one.accuracy.metric.name, one.accuracy.level) == ("relative-l2", 0.1):
            times = {r.setting: seconds_of(r) for r in one.arrived} | {"exact": one.exact_seconds}
            graph = f"{one.case.graph}\n{one.case.typical('nodes'):,.0f} nodes"
            rows += [{"graph": graph, "name": n, "x": times[n]} for n in IN_PICTURE if n in times]
    ticks = {0.01: "10 ms", 0.1: "100 ms", 1: "1 s", 10: "10 s", 60: "1 min", 600: "10 min"}
    words = " : ".join(f"datum.value == {at} ? '{text}'" for at, text in ticks.items()) + " : ''"
    names = {"field": "name", "title": None}
    return {
        "data": {"values": rows},
        "title": {
            "text": "Time to betweenness with a relative error of 0.1",
            "subtitle": "A missing mark did not get there within the race's few seconds.",
            "anchor": "start",
        },
        "width": 600,
        "height": 250,
        "mark": {"type": "point", "filled": True, "size": 110, "opacity": 0.9},
        "encoding": {
            "x": {
                "field": "x",
                "type": "quantitative",
                "title": "time on one core (log scale)",
                "scale": {"type": "log", "nice": False, "padding": 12},
                "axis": {"values": list(ticks), "labelExpr": words, "labelOverlap": False},
            },
            "y": {
                "field": "graph",
                "title": None,
                "sort": None,
                "axis": {"grid": True, "labelExpr": r"split(datum.label, '\n')"},
            },
            "color": names | {"scale": {"domain": IN_PICTURE, "range": COLOURS}},
            "shape": names | {"scale": {"domain": IN_PICTURE}},
        },
        "config": style(12) | {"padding": 8},
    }


def stamp() -> str:
    """Fonts change a picture, so it is known by the trials that it shows."""
    return f"<!-- {hashlib.sha256(published()['league'].read_bytes()).hexdigest()} -->"


def pages() -> dict[str, str]:
    blocks = {block.__name__: block for block in (answer, advice, leaders, speed)}

    def filled(found: re.Match[str]) -> str:
        return "\n".join([found[1], *blocks[found[2]](), "", found[3]])

    return {page: BLOCK.sub(filled, (ROOT / page).read_text("utf-8")) for page in PAGES}


if __name__ == "__main__":
    for path, text in (pages() | {PICTURE: f"{as_svg(picture())}\n{stamp()}\n"}).items():
        (ROOT / path).write_text(text, "utf-8", newline="\n")
