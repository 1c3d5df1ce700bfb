"""Compiled traversals for plugins. Each takes the `Context`, uses its threads and counts work."""

from centrabench.kernels.brandes import (
    betweenness,
    betweenness_in_groups,
    dependencies,
    paths_within,
    stress,
)
from centrabench.kernels.distance import (
    closeness,
    closeness_of,
    distance_sums,
    distance_sums_in_groups,
    distances_from,
)
from centrabench.kernels.inline.lanes import GROUPS
from centrabench.kernels.jit import compiled
from centrabench.kernels.pairs import sampled_paths
from centrabench.kernels.path_sampler import PathSampler
from centrabench.kernels.spread import NodeSampler
from centrabench.kernels.walks import walk_visits

__all__ = [
    "GROUPS",
    "NodeSampler",
    "PathSampler",
    "betweenness",
    "betweenness_in_groups",
    "closeness",
    "closeness_of",
    "compiled",
    "dependencies",
    "distance_sums",
    "distance_sums_in_groups",
    "distances_from",
    "paths_within",
    "sampled_paths",
    "stress",
    "walk_visits",
]
