"""One measure's advice and ranks over all graphs, with the held-out graphs apart."""

from collections.abc import Sequence

from centrabench.report.league.entrants import Arena
from centrabench.report.overall.ranks import ranks_table
from centrabench.report.tables import Cell, Group, Table
from centrabench.results.judging.result import TIME_TO_TARGET, MetricColumn
from centrabench.results.store.records import grouped


def _parts(arenas: Sequence[Arena]) -> dict[str, list[Arena]]:
    in_order = sorted(arenas, key=lambda arena: (not arena.is_held_out, -arena.edges))
    if not in_order[0].is_held_out:
        return {"": in_order}
    return grouped(in_order, lambda arena: "held out" if arena.is_held_out else "tuned on")


def advice_table(arenas: Sequence[Arena]) -> Table:
    every = [advice for arena in arenas for advice in arena.advice]
    metrics = list(dict.fromkeys(advice.accuracy.metric for advice in every))
    every.sort(key=lambda a: (metrics.index(m := a.accuracy.metric), m.sign * a.accuracy.level))
    goals = list(dict.fromkeys(advice.goal for advice in every))

    def row(arena: Arena) -> list[Cell]:
        said = {advice.goal: advice.in_short for advice in arena.advice}
        facts = arena.case.graph, arena.kind, f"{arena.case.typical('nodes') or 0:,.0f}"
        cells = *facts, arena.advice[0].exact_time, *(said.get(goal, "") for goal in goals)
        return [Cell(text) for text in cells]

    raced = [arena for arena in arenas if arena.advice]
    groups = [Group(name, list(map(row, own))) for name, own in _parts(raced).items()]
    caption = "Each cell has the advice and its time. An empty one was not raced."
    header = ["graph", "kind", "nodes", "exact", *goals]
    return Table(f"What to use for {arenas[0].case.measure}", caption, header, groups, names=2)


def ranks(arenas: Sequence[Arena], metric: MetricColumn = TIME_TO_TARGET) -> Table:
    parts = {
        name: [contest for arena in own for contest in arena.case.judged_by(metric)]
        for name, own in _parts(arenas).items()
    }
    return ranks_table(arenas[0].case.measure, metric, {k: own for k, own in parts.items() if own})
