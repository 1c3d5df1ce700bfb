"""A league whose answers are known."""

from results.made_up import around, failed, trials

KINDS = {"a": "social", "b": "social", "c": "road"}
GRAPHS = [{"dataset": name, "kind": kind, "held_out": name == "b"} for name, kind in KINDS.items()]
CONFIG = {"graphs": GRAPHS, "match": {"by": "time"}}
SPEEDUPS = {"a": (3, 10, 30), "b": (100, 300, 1000), "c": (2, 4, 8)}
LOSSES = {
    "a": {"best": 0.1, "second": 0.2, "third": 0.5},
    "b": {"best": 0.05, "second": 0.4, "third": 0.6},
    "c": {"best": 0.3, "second": 0.4, "third": 0.1},
}


def league_rows(names=None, measure="betweenness"):
    """With the least time, `best` times out."""
    rows, names = [], names or {}
    for graph, losses in LOSSES.items():
        for at in reversed(SPEEDUPS[graph]):
            on = {"graph": graph, "at": at, "measure": measure, "measure_setting": measure}
            for seed, (name, loss) in enumerate(losses.items()):
                if name == "best" and at == SPEEDUPS[graph][-1]:
                    rows += failed(names.get(name, name), "too long", "timeout", 5, **on)
                else:
                    rows += trials(names.get(name, name), around(1 - loss, seed, spread=1e-4), **on)
    return rows


def timed_to(level, times, graph="a", exact=10.0, **labels):
    """`times` has each estimator's seconds to a loss of `level`, or None for a miss."""
    aim = {"target": f"loss ≤ {level}", "target_metric": "loss", "target_accuracy": level}
    on = {"graph": graph, "at": None, "baseline_seconds": exact} | aim | labels
    rows = []
    for seed, (name, seconds) in enumerate(times.items()):
        loss = level if seconds else 0.5
        for row in trials(name, around(1 - loss, seed, spread=1e-4), **on):
            own = seconds and seconds * (1 + (row["repeat"] + seed) % 5 / 100 - 0.02)
            budget = {"params": {"samples": round(1000 * (own or 1))}}
            rows.append(row | budget | {"seconds": own or 1, "seconds_to_target": own})
    return rows


def timed_rows(names=None, measure="betweenness"):
    """Graph b is the largest. On c the exact scores are quick, and on b the tight level too far."""
    best, second = ((names or {}).get(name, name) for name in ("best", "second"))
    on = {"measure": measure, "measure_setting": measure}
    large = on | {"nodes": 5000, "edges": 20_000, "exact": 900.0, "baseline_extrapolated": True}
    return [
        *timed_to(0.1, {best: 0.1, second: 0.3, "third": None}, **on),
        *timed_to(0.01, {best: 2.0, second: 1.0, "third": None}, **on),
        *timed_to(0.1, {best: 4.0, second: 9.0, "third": 12.0}, "b", **large),
        *timed_to(0.01, {best: None, second: None, "third": None}, "b", **large),
        *timed_to(0.1, {best: 0.01, second: 0.02, "exact": 0.2}, "c", 0.2, **on),
    ]
