"""The tables that have a row for each estimator, over all graphs."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from centrabench.report.overall.by_graph import MOST_TARGETS
from centrabench.report.tables import Cell, Group, Table
from centrabench.results.judging.result import MetricColumn
from centrabench.results.judging.summary import Contest, Summary
from centrabench.results.judging.verdicts import profiles, tallies
from centrabench.results.store.records import grouped
from centrabench.results.text import counted

_FACTORS = 1, 2, 4, 10, 100


def mean_ranks(summary: Summary, metric: MetricColumn) -> Iterator[Table]:
    """One table for each measure that has contests on several graphs."""
    for cases in grouped(summary.cases, lambda case: case.measure).values():
        valued = [case for case in cases if any(metric in r.means for r in case.results)]
        if len(valued) < 2 or metric.kind == "extra":
            continue
        contests = [contest for case in valued for contest in case.targeted]
        by_label = grouped(contests, lambda contest: contest.label)
        table = ranks_table(cases[0].measure, metric, by_label)
        if len(table.rows) > 1:
            yield table


def ranks_table(measure: str, metric: MetricColumn, parts: Mapping[str, list[Contest]]) -> Table:
    """Over all the contests, and within each of their `parts` if those are few."""
    contests = [contest for own in parts.values() for contest in own]
    parts = parts if 1 < len(parts) <= MOST_TARGETS else {}
    rows = [
        [
            Cell(tally.name, series=tally.series),
            *(
                Cell(f"{fmean(tally.ranks[contest] for contest in own):.2f}")
                for own in (contests, *parts.values())
            ),
            *(Cell(f"{count:,}") for count in (tally.firsts, tally.wins, len(tally.placed))),
        ]
        for tally in tallies(contests, metric)
    ]
    return Table(
        f"Mean ranks for {measure} by {metric.words}",
        f"Over {counted(len(contests), 'comparison')}, one for each graph and target; 1 is best. A "
        "win is a first place beyond noise. An estimator has no place, and shares the last ranks, "
        "where it was too slow, missed an accuracy, lacked trials or "
        " did no better than constant scores.",
        ["estimator", "mean rank", *parts, "first", "wins", "placed"],
        [Group("", rows)],
        key=f"ranks {measure} {metric.column}",
    )


def targets_reached(summary: Summary) -> Iterator[Table]:
    """One table for each measure that has accuracy targets on several graphs."""
    for profile in (one for one in profiles(summary) if len(one.cases) > 1):
        measure, what = profile.cases[0].measure, "time" if profile.cost.unit else "work"
        rows = [
            [
                Cell(name, series=profile.series[name]),
                *(Cell(f"{profile.share(name, factor):.0%}") for factor in _FACTORS),
                Cell(f"{profile.share(name):.0%}"),
            ]
            for name in profile.steps
        ]
        yield Table(
            f"Accuracy targets reached for {measure}",
            f"The share of {counted(profile.targets, 'target')} on {len(profile.cases):,} graphs "
            f"that each estimator reaches within a factor of the least {what} that any takes. "
            "The rest are misses.",
            ["estimator", *(f"within {factor}×" for factor in _FACTORS), "at all"],
            [Group("", rows)],
            key=f"reached {measure} {what}",
        )
