"""Where newcomers stand among those that ran beside them and the published rest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from centrabench.report.tables import Cell, Group, Table
from centrabench.results.judging.identity import same_metric, same_race
from centrabench.results.judging.result import MetricColumn, Result
from centrabench.results.judging.summary import CaseSummary, Contest, Summary
from centrabench.results.judging.verdicts import standing, tallies
from centrabench.results.store.records import grouped
from centrabench.results.text import counted, listed

_BEST_SHOWN = 3


class Entry(Protocol):
    """Who entered a league, and against what."""

    @property
    def newcomers(self) -> list[str]: ...

    @property
    def published(self) -> Summary: ...


@dataclass(frozen=True, eq=False)
class _Race:
    case: CaseSummary
    here: Contest
    whole: Contest
    """With the published entrants that did not run here."""
    is_published: bool


def places(entry: Entry, summary: Summary) -> tuple[list[Table], list[str]]:
    """A table for each graph and measure, and a sentence for each newcomer, measure and metric."""
    runs = summary.runs, entry.published.runs
    metrics = [metric for metric in summary.metrics if same_metric(metric.column, *runs)]
    races, unlike = _races(entry, summary)
    caption = (
        "Each figure is a mean, with its place in brackets. Published rows were not run here, but "
        f"on {entry.published.cpus} at the same speedup. Only the best rows and those next to "
        "yours are shown."
    )
    header = ["estimator", "figures", *(metric.words for metric in metrics)]
    tables = [
        Table(f"League: {case.title}", caption, header, groups, names=2)
        for case, own in grouped(races if metrics else [], lambda race: race.case).items()
        for groups in [[Group(r.here.title, list(_rows(entry, r, metrics))) for r in own]]
    ]
    sentences = list(_sentences(entry, races, metrics))
    if unlike:
        sentences.append(
            f"No place is given on {listed(unlike)}, where the graph, the measure, the truth, the "
            "baseline or the kind of match is not that of the published race."
        )
    if others := [metric.column for metric in summary.metrics if metric not in metrics]:
        sentences.append(f"No place is given by {listed(others)}, which the league did not use.")
    return tables, sentences


def _races(entry: Entry, summary: Summary) -> tuple[list[_Race], list[str]]:
    """And the cases that only have a published one's name, where just its leaders ran."""
    races, unlike = [], []
    for case in summary.cases:
        theirs = next((k for k in entry.published.cases if k.title == case.title), None)
        if theirs and not same_race(case.rows, summary.runs, theirs.rows, entry.published.runs):
            unlike.append(case.title)
            continue
        published = {c.label: c.entrants for c in theirs.targeted} if theirs else {}
        for here in case.targeted:
            ran = {row["setting"] for row in case.rows if row["target"] in (here.target, None)}
            others = [
                result for result in published.get(here.label, ()) if result.setting not in ran
            ]
            whole = replace(here, entrants=here.entrants + others)
            races.append(_Race(case, here, whole, here.label in published))
    # Ranks among other fields don't average with those among the published one.
    return [race for race in races if race.is_published] or races, unlike


def _rows(entry: Entry, race: _Race, metrics: list[MetricColumn]) -> Iterator[list[Cell]]:
    found = [standing(race.whole, metric).places for metric in metrics]
    placed = [result for result in race.whole.entrants if any(result in own for own in found)]
    placed.sort(key=lambda result: [own.get(result, len(race.whole.entrants)) for own in found])
    yours = [i for i, result in enumerate(placed) if result.setting in entry.newcomers]
    for i, result in enumerate(placed):
        is_here = result in race.here.entrants
        if is_here or i < _BEST_SHOWN or i - 1 in yours or i + 1 in yours:
            source = "yours" if i in yours else "run here" if is_here else "published"
            cells = (_cell(result, *pair) for pair in zip(metrics, found, strict=True))
            yield [Cell(result.setting), Cell(source), *cells]
    for name in entry.newcomers:
        if name not in (result.setting for result in placed):
            yield [Cell(name), Cell(_why_not(race, name, metrics[0])), *(Cell() for _ in metrics)]


def _cell(result: Result, metric: MetricColumn, found: dict[Result, float]) -> Cell:
    if result not in found:
        return Cell()
    return Cell(
        f"{metric.figure(result.means[metric].value)[0]} ({found[result]:g} of {len(found)})"
    )


def _why_not(race: _Race, name: str, metric: MetricColumn) -> str:
    own = (row for row in race.case.rows if row["setting"] == name)
    rows = [row for row in own if row["target"] in (race.here.target, None)]
    if ended := next((row["status"] for row in rows if row["status"] != "ok"), None):
        return ended
    if any(row["kept_work"] for row in rows):
        return "keeps work"
    if any(result.setting == name for result in standing(race.whole, metric).order):
        return "no better than constant"
    return "no figures" if any(r.setting == name for r in race.here.entrants) else "too slow"


def _sentences(entry: Entry, races: list[_Race], metrics: list[MetricColumn]) -> Iterator[str]:
    """Wins are among those that ran here, since only their trials took turns."""
    for name in entry.newcomers:
        if not races:
            yield f"{name} has no place, since it finished no race of the league."
        for measure, own in grouped(races, lambda race: race.case.measure).items():
            for metric in metrics:
                about, total = (
                    f"{name}, for {measure} by {metric.words}:",
                    counted(len(own), "race"),
                )
                field = tallies([race.whole for race in own], metric)
                if not (tally := next((t for t in field if t.name == name and t.placed), None)):
                    yield f"{about} it has no place in any of {total}."
                    continue
                firsts = (
                    r for r in own if standing(r.whole, metric).is_first(tally.placed.get(r.whole))
                )
                wins = sum(standing(r.here, metric).winner is tally.placed[r.whole] for r in firsts)
                yield (
                    f"{about} its mean rank of {tally.rank:.1f} is number {field.index(tally) + 1} "
                    f"of {len(field)}. It is placed in {len(tally.placed)} of {total}, first in "
                    f"{tally.firsts}, and wins {wins} beyond noise."
                )
