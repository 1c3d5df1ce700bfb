"""The program of SILVAN's authors (Pellegrina and Vandin 2023), if it is on the path."""

import os
import re
import shutil
from pathlib import Path
from subprocess import PIPE, STDOUT, Popen
from tempfile import TemporaryDirectory

import numpy as np

from centrabench import Budget, Context, Estimate, Graph, Unsupported, estimator
from centrabench_plugins.estimators.path_sampling import Small
from centrabench_plugins.peers.flaws import write_edges

_TIMES = re.compile(r"^time for (?:estimating diameter|first pass|second pass) (\S+)$", re.M)


@estimator(
    "silvan",
    measures=["betweenness"],
    budget=Budget("epsilon", lambda graph: (0.5, 1e-5)),
    directed=True,
    guarantee=("epsilon", "delta"),
)
def silvan(graph: Graph, ctx: Context, *, epsilon: Small = 0.01, delta: Small = 0.1) -> Estimate:
    """SILVAN: samples paths until Rademacher averages show that all errors are within ε.

    It needs the authors' program `silvan` on the path, and is timed by that program's own clock,
    without reading. The program's seed is fixed, so the nodes' numbers are rotated for it.
    """
    if not (program := shutil.which("silvan")):
        raise Unsupported("silvan is not on the path: build it from github.com/VandinLab/SILVAN")
    if graph.n < 3 or not graph.m or graph.has_parallel_edges():
        raise Unsupported("SILVAN needs three nodes and an edge, and takes no parallel edges")
    edges = graph.edges()[0]
    nodes = np.unique(edges)  # it knows only of nodes that have an edge
    # A shuffle would scatter neighbours over memory, and slow it down as it does no rival.
    nodes = np.roll(nodes, ctx.rng.integers(len(nodes)))
    number = np.zeros(graph.n, np.int64)
    # Among an even number of ids, its generator never draws most pairs. An unused id mends that.
    spare = 1 - len(nodes) % 2
    number[nodes] = spare + np.arange(len(nodes))
    pairs = (len(nodes) + spare) * (len(nodes) + spare - 1)
    epsilon *= min((graph.n - 1) * (graph.n - 2) / pairs, 1)  # its own scores are over all pairs
    with TemporaryDirectory() as folder:
        given, found = Path(folder, "edges.txt"), Path(folder, "scores.csv")
        write_edges(number[edges], given)
        options = ["-d"] * graph.directed + ["-o", str(found), str(epsilon), str(delta)]
        status, said = _run([program, *options, str(given)], ctx.threads)
        if status or len(times := _TIMES.findall(said)) != 3 or not found.exists():
            raise RuntimeError(f"{program} gave no scores, with status {status}: {said[-300:]}")
        rows = np.loadtxt(found, delimiter=",", ndmin=2)
    scores = np.zeros(graph.n)
    ids, shares = rows[rows[:, 0] >= spare].T
    scores[nodes[ids.astype(int) - spare]] = shares * pairs / (1 if graph.directed else 2)
    return Estimate(scores, seconds=max(sum(map(float, times)), 1e-6))


def _run(command: list[str], threads: int) -> tuple[int, str]:
    """The exit status, and all that the program printed."""
    lines, environment = [], os.environ | {"OMP_NUM_THREADS": str(threads)}
    with Popen(command, env=environment, stdout=PIPE, stderr=STDOUT, errors="replace") as process:
        try:
            for line in process.stdout or ():
                lines.append(line)
                if line.strip() == "estimated diameter of the graph: 2":
                    raise Unsupported("SILVAN never stops where it finds the diameter to be 2")
            return process.wait(), "".join(lines)
        finally:
            process.kill()
