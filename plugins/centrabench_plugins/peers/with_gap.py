"""The `bc` program of the GAP benchmark suite (Beamer, Asanović and Patterson 2015)."""

import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import numpy as np
from pydantic import Field

from centrabench import Context, Estimate, Graph, Unsupported, estimator
from centrabench_plugins.peers.flaws import write_edges

_VARIABLE = "CENTRABENCH_GAP_BC"  # the `bc` on the path is a calculator
_TIME = re.compile(r"^Trial Time:\s*(\S+)$", re.M)
_TOP = re.compile(r"^(\d+):(\S+)$", re.M)


@estimator(
    "gap-bc",
    measures=["betweenness"],
    directed=True,
    ranks_only=True,
    top_k="k",
    deterministic=True,  # the program's seed is fixed
)
def gap_bc(graph: Graph, ctx: Context, *, k: Annotated[int, Field(ge=1, le=5)] = 5) -> Estimate:
    """The GAP suite's Brandes, for as many searches as the exact algorithm needs.

    It needs the path of that suite's `bc` in CENTRABENCH_GAP_BC, and is timed by that program's
    own clock, without reading. The program draws its sources with replacement and prints only the
    top five nodes. So its time is that of an exact run, but its result is an estimate of the top.
    """
    if not (program := os.environ.get(_VARIABLE)):
        raise Unsupported(f"{_VARIABLE} is not set: build bc from github.com/sbeamer/gapbs")
    if not graph.m or graph.has_parallel_edges():
        raise Unsupported("GAP's bc needs an edge, and takes no parallel edges")
    with TemporaryDirectory() as folder:
        given = Path(folder, "edges.el")
        write_edges(graph.edges()[0], given)
        options = ["-f", str(given), "-i", str(np.count_nonzero(graph.degrees())), "-n", "1", "-a"]
        said = _run([program, *options, *["-s"] * (not graph.directed)], ctx.threads)
    if not (time := _TIME.search(said)):
        raise RuntimeError(f"{_VARIABLE} is {program}, which printed no time: {said[-300:]}")
    # It divides by the largest score, which leaves NaN where all are 0.
    top = {int(node): float(np.nan_to_num(float(score))) for node, score in _TOP.findall(said)[:k]}
    return Estimate(top, seconds=max(float(time[1]), 1e-5))  # type: ignore[arg-type]


def _run(command: list[str], threads: int) -> str:
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    try:
        done = subprocess.run(command, env=environment, input=b"", capture_output=True)
    except OSError as error:
        raise RuntimeError(f"{_VARIABLE} is {command[0]}: {error.strerror}") from None
    return (done.stdout + done.stderr).decode(errors="replace")
