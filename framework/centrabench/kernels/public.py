"""The names that `centrabench.kernels` exports."""

from centrabench.kernels.between import (
    betweenness,
    betweenness_in_groups,
    edge_betweenness,
    edge_betweenness_in_groups,
    paths_within,
    stress,
)
from centrabench.kernels.brandes.sums import dependencies
from centrabench.kernels.distances.eccentricity import eccentricity
from centrabench.kernels.distances.searches import distances_from
from centrabench.kernels.distances.sums import (
    closeness,
    closeness_of,
    distance_sums,
    distance_sums_in_groups,
)
from centrabench.kernels.elimination.groups import eliminated_in_groups
from centrabench.kernels.inline.lanes import GROUPS
from centrabench.kernels.jit import compiled
from centrabench.kernels.removal import best_first, remains
from centrabench.kernels.sampling.edge_sampler import EdgeSampler, sampled_edges
from centrabench.kernels.sampling.node_sampler import NodeSampler
from centrabench.kernels.sampling.path_sampler import PathSampler
from centrabench.kernels.sampling.sampled_paths import sampled_paths
from centrabench.kernels.sampling.walks import walk_visits

__all__ = [
    "GROUPS",
    "EdgeSampler",
    "NodeSampler",
    "PathSampler",
    "best_first",
    "betweenness",
    "betweenness_in_groups",
    "closeness",
    "closeness_of",
    "compiled",
    "dependencies",
    "distance_sums",
    "distance_sums_in_groups",
    "distances_from",
    "eccentricity",
    "edge_betweenness",
    "edge_betweenness_in_groups",
    "eliminated_in_groups",
    "paths_within",
    "remains",
    "sampled_edges",
    "sampled_paths",
    "stress",
    "walk_visits",
]
