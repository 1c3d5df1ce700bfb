"""What the peers share: handing a graph over, and refusing those that they get wrong."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrabench import Graph, Unsupported

INSTALL = "pip install networkit networkx rustworkx"


def write_edges(edges: NDArray, path: Path) -> None:
    import polars as pl  # a loop would use up seconds of `give_up_after`

    pl.DataFrame(edges, orient="row").write_csv(path, separator=" ", include_header=False)


def refuse_inexact_ties(graph: Graph, library: str) -> None:
    """For a peer that compares path lengths with ==, to which 0.1 + 0.2 is not 0.3.

    Sums of short binary fractions are exact, and distinct lengths at full precision don't tie.
    """
    lengths = graph.edges()[1]
    if lengths is None or (lengths * 2**16 % 1 == 0).all():
        return
    repeated = len(np.unique(lengths)) < len(lengths) / (2 if graph.directed else 1)
    if repeated or any(
        np.allclose(np.round(w, 6), w, rtol=1e-14, atol=0) for w in (lengths, 1 / lengths)
    ):
        raise Unsupported(f"{library} misses ties between sums of fractional weights")


def finite(scores: ArrayLike, library: str) -> NDArray[np.float64]:
    array = np.asarray(scores, dtype=float)
    if not np.isfinite(array).all():
        raise Unsupported(f"{library} overflows on this graph's path counts")
    return array
