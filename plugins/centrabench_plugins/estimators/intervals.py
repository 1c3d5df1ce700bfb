"""95% intervals from the spread of 8 independent groups of samples."""

import numpy as np
from numpy.typing import NDArray

from centrabench import Estimate, kernels

GROUPS = kernels.GROUPS
_T_QUANTILE = 2.365  # Student's, with 7 degrees of freedom


def group_sizes(count: int) -> NDArray:
    """With sample i in group i mod 8."""
    return ((count - np.arange(GROUPS) + GROUPS - 1) // GROUPS).astype(float)


def with_interval(
    sampled: NDArray,
    variance: NDArray | float = 0.0,
    budget: int | None = None,
    known: NDArray | float = 0.0,
) -> Estimate:
    """Symmetric in the logarithm: a few samples carry most of a score, so most runs fall short."""
    relative = np.sqrt(variance) / np.where(sampled > 0, sampled, 1)
    factor = np.exp(_T_QUANTILE * np.minimum(relative, 4))
    return Estimate(
        known + sampled, (known + sampled / factor, known + sampled * factor), budget=budget
    )


@kernels.compiled
def variance_of_mean(sums: NDArray, sizes: NDArray) -> NDArray:
    """Of each node's mean, from its sum in each group."""
    variance, count, by_size = np.empty(sums.shape[1]), sizes.sum(), 1 / sizes
    for v in range(sums.shape[1]):
        total = squares = 0.0
        for j in range(GROUPS):
            total += sums[j, v]
            squares += sums[j, v] ** 2 * by_size[j]
        variance[v] = max(squares - total**2 / count, 0) / ((GROUPS - 1) * count)
    return variance


@kernels.compiled
def over_groups(sums: NDArray) -> NDArray:
    """`distance_sums` from `distance_sums_in_groups`."""
    whole = np.zeros((2, len(sums)))
    for v in range(len(sums)):
        for j in range(GROUPS):
            whole[0, v] += sums[v, 0, j]
            whole[1, v] += sums[v, 1, j]
    return whole


def closeness_variance(scores: NDArray, sums: NDArray, sizes: NDArray | None = None) -> NDArray:
    """From `distance_sums_in_groups`, to first order.

    Give the groups' `sizes` where the share of the graph that a node reaches is estimated too.
    """
    shares = np.zeros(0) if sizes is None else sizes / max(sizes.sum(), 1)
    return np.asarray(scores**2 * _relative_variance(sums, shares))


@kernels.compiled
def _relative_variance(sums: NDArray, shares: NDArray) -> NDArray:
    reached, total, variance = sums[:, 0], sums[:, 1], np.zeros(len(sums))
    for v in range(len(total)):
        count = distance = 0.0
        for j in range(GROUPS):
            count, distance = count + reached[v, j], distance + total[v, j]
        for j in range(GROUPS if distance > 0 else 0):
            error = reached[v, j] / count - total[v, j] / distance
            error += reached[v, j] / count - shares[j] if len(shares) else 0.0
            variance[v] += error**2 * (GROUPS / (GROUPS - 1))
    return variance
