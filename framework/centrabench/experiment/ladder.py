"""One repeat's ladder of doubling budgets: which rung comes next, and what the rungs say.

A cost need not rise with the budget, nor rise smoothly. So the ladder looks past a hump, and
where the curve between two rungs is in doubt it puts another between them.
"""

import math
from bisect import insort
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import NamedTuple

from centrabench.results.store.records import TOLERANCE

_BY_ONES = 4  # a small count, such as a depth, may be very steep
_FINEST = 1 / 16  # of a doubling: two rungs this close with unlike costs have a jump between them
_BENT = 0.1  # how far a rung's cost may be off the line between its neighbours'
_OVER_A_FLAT = 2.5  # doublings to leave out: a cost that is all set-up can't even triple in them
_FLAT = 1.05  # costs this close are the same
_CLOSE = 1.25  # the time to an accuracy is read only between costs this close
FAR = 4  # no hump is expected to be this many times as high as the goal
_LEAD_IN = 3  # doublings below the first rung that mattered, at which the next repeat starts


class Miss(StrEnum):
    """Why no budget meets a target."""

    FAILS = "fails"
    FAILS_LARGER = "fails at larger budgets"
    TOO_SLOW = "too slow at its smallest budget"
    EARLY = "done early even at its largest budget"
    COARSE = "its budget is too coarse: the next one costs too much"
    LARGEST = "not accurate enough at its largest budget"
    BASELINE = "not accurate enough at the baseline's cost"
    PATIENCE = "not accurate enough within give_up_after"


class Rung(NamedTuple):
    height: float
    """The doublings above the cheapest budget."""
    budget: float
    cost: float
    """Infinite if the call failed."""
    metrics: Mapping[str, float | None]
    is_exact: bool


Shortfall = Callable[[Rung], float]
"""How far a rung is from an accuracy: at most 0 once it is there, and infinite without a value."""


class Ladder:
    """`shift`, from 0 to 1, moves every rung, so that no two repeats share their luck.

    Rungs below the height `start` are left out until they turn out to be needed. A call may take
    up to `stall` through no fault of its own.
    """

    def __init__(
        self, cheapest: float, dearest: float, shift: float, start: float = 0, stall: float = 0
    ) -> None:
        self.rungs: list[Rung] = []
        self.limit = math.inf
        """The cost at which a call would be stopped."""
        self._cheapest, self._dearest, self._stall = cheapest, dearest, stall
        self._whole = isinstance(cheapest, int) and isinstance(dearest, int)
        self._power = 1 if cheapest <= dearest else -2  # a sampler's cost goes with 1/ε²
        doubled = [self._budget(i + shift) for i in range(math.ceil(self.height(dearest)))]
        small = range(int(cheapest), _BY_ONES + 1) if self._whole and cheapest < dearest else ()
        budgets = {cheapest, dearest, *doubled, *(min(count, dearest) for count in small)}
        self._steps = sorted(budgets, key=self.height)
        self._first = next((b for b in self._steps if self.height(b) >= start), dearest)

    def height(self, budget: float) -> float:
        return abs(self._power * math.log2(budget / self._cheapest))

    def add(
        self, budget: float, cost: float, metrics: Mapping[str, float | None], is_exact: bool
    ) -> None:
        rung = Rung(self.height(budget), budget, cost, metrics, is_exact)
        insort(self.rungs, rung, key=lambda rung: rung.height)

    def next_for_cost(self, goal: float) -> float | None:
        """The budget of the rung that is needed next to aim at a cost, if any is."""
        if not self.rungs:
            return self._first
        low, high = self._around(goal)
        if low is None and (below := self._below()):
            return below
        is_flat = self.rungs[-1].cost <= (1 + TOLERANCE) * min(goal, self._least)
        if (is_flat or self._goes_on(goal)) and (above := self._above()):
            return above
        if low and high and high.cost < math.inf and not self._is_smooth(low, high, goal):
            return self._between(low, high)
        return None

    def aim(self, goal: float) -> tuple[float, Miss | None]:
        """The largest budget that should cost `goal`, and why it may not."""
        low, high = self._around(goal)
        if low is None:
            return self._cheapest, Miss.TOO_SLOW if self.rungs[0].cost < math.inf else Miss.FAILS
        if high is None or high.cost == math.inf:
            return low.budget, Miss.FAILS_LARGER if high else Miss.EARLY
        if not self._between(low, high):
            is_nearer = high.cost - goal < min(goal - low.cost, TOLERANCE * goal)
            return (high.budget, None) if is_nearer else (low.budget, Miss.COARSE)
        part = max(goal - low.cost, 0) / (high.cost - low.cost)
        return self._budget(math.log2((1 - part) * 2**low.height + part * 2**high.height)), None

    def next_for_accuracy(self, shortfall: Shortfall, most: float) -> float | None:
        """The same for an accuracy, which is given up on beyond the cost `most`."""
        if not self.rungs:
            return self._first
        low, high = self._crossing(shortfall)
        if high is None:
            if self.rungs[0].cost == math.inf:
                return self._below()
            if not self._goes_on(most) or self._is_at_limit:
                return None
            return self._above(_OVER_A_FLAT if self._is_all_set_up else 0)
        if low is None and (below := self._below()):
            return below
        if self._may_fall_to(high.cost) and (above := self._above()):
            return above
        return self._between(low, high) if low and not _are_close(low, high) else None

    def reach(self, shortfall: Shortfall) -> tuple[Rung, float | None, Miss | None]:
        """The cheapest rung that is accurate enough and the cost of just getting there.

        If there is none, the last rung that ran, and why the ladder ended.
        """
        low, high = self._crossing(shortfall)
        if high is None:
            ran = [rung for rung in self.rungs if rung.cost < math.inf]
            if not ran:
                return self.rungs[0], None, Miss.FAILS
            if ran[-1] is not self.rungs[-1]:
                return ran[-1], None, Miss.FAILS_LARGER
            why = Miss.PATIENCE if self._is_at_limit else Miss.BASELINE
            return ran[-1], None, why if self._above() else Miss.LARGEST
        if low is None or high.is_exact or not self._between(low, high):
            return high, high.cost, None
        before, after = shortfall(low), shortfall(high)
        if not 0 < before < math.inf or not 0 < low.cost < high.cost:
            return high, high.cost, None
        return high, low.cost * (high.cost / low.cost) ** (before / (before - after)), None

    def start_of_next(self, goal: float, shortfalls: list[Shortfall]) -> float:
        """Below it this ladder made no choice, so the next one inherits none of its luck."""
        there = [rung for rung in self.rungs if any(short(rung) <= 0 for short in shortfalls)]
        goal = min([goal, *(_CLOSE * rung.cost for rung in there)])
        mattered = (rung for rung in self.rungs if rung.cost >= goal or rung in there)
        return next(mattered, self.rungs[-1]).height - _LEAD_IN

    @property
    def _least(self) -> float:
        return min(rung.cost for rung in self.rungs)

    @property
    def _is_all_set_up(self) -> bool:
        """Whether two doublings or more have left the cost where it was."""
        first, top = self.rungs[0], self.rungs[-1]
        is_counted = self._whole and top.budget <= _BY_ONES
        is_level = top.cost <= (1 + TOLERANCE) * self._least
        return is_level and top.height - first.height >= 2 and not is_counted

    @property
    def _is_at_limit(self) -> bool:
        """Whether the next rung would only time out, which costs the worker and tells nothing."""
        before, top = (rung.cost for rung in (self.rungs[:1] + self.rungs)[-2:])
        return top + min(top, 2 * (top - before)) > self.limit

    def _around(self, goal: float) -> tuple[Rung | None, Rung | None]:
        """The largest rung that is affordable, and the one above it."""
        # Where a set-up takes all of the time, a far larger budget may cost no more.
        limit = min(max(goal, _FLAT * self._least), (1 + TOLERANCE) * goal)
        last = max((i for i, rung in enumerate(self.rungs) if rung.cost <= limit), default=-1)
        return self._at(last), self._at(last + 1)

    def _crossing(self, shortfall: Shortfall) -> tuple[Rung | None, Rung | None]:
        """The cheapest rung that is accurate enough, and the one below it."""
        there = {i: rung.cost for i, rung in enumerate(self.rungs) if shortfall(rung) <= 0}
        # Among costs that only noise tells apart, the lowest rung is the nearest to the crossing.
        limit = (1 + TOLERANCE) * min(there.values(), default=0)
        best = next((i for i, cost in there.items() if cost <= limit), -1)
        return self._at(best - 1), self._at(best)

    def _goes_on(self, goal: float) -> bool:
        top = self.rungs[-1].cost
        return top < math.inf and (top <= goal or self._may_fall_to(goal))

    def _may_fall_to(self, goal: float) -> bool:
        """Whether the top rung may be a hump or a stall, with a cheaper rung beyond it."""
        *lower, top = self.rungs
        if top.is_exact or top.cost > max(FAR * goal, self._stall):
            return False
        if not lower or top.cost < lower[-1].cost:
            return True
        best_rate = min(rung.cost / 2**rung.height for rung in lower)
        return bool(best_rate * 2 ** (top.height + 1) < goal)

    def _is_smooth(self, low: Rung, high: Rung, goal: float) -> bool:
        """Whether a line between two rungs will do, as it won't across a step in the cost."""
        near = [abs(rung.cost - goal) <= TOLERANCE * goal for rung in (low, high)]
        before = self._at(self.rungs.index(low) - 1)
        if low.is_exact != high.is_exact or not any(near) or all(near) or before is None:
            return all(near) and low.is_exact == high.is_exact
        part = (2**low.height - 2**before.height) / (2**high.height - 2**before.height)
        return bool(abs(before.cost + part * (high.cost - before.cost) - low.cost) <= _BENT * goal)

    def _between(self, low: Rung, high: Rung) -> float | None:
        middle = self._budget((low.height + high.height) / 2)
        is_new = middle not in (low.budget, high.budget)
        return middle if is_new and high.height - low.height > 1.5 * _FINEST else None

    def _above(self, beyond: float = 0) -> float | None:
        top = self.rungs[-1].height
        higher = [budget for budget in self._steps if self.height(budget) > top]
        return next((b for b in higher if self.height(b) > top + beyond or b == higher[-1]), None)

    def _below(self) -> float | None:
        lower = (b for b in reversed(self._steps) if self.height(b) < self.rungs[0].height)
        return next(lower, None)

    def _at(self, index: int) -> Rung | None:
        return self.rungs[index] if 0 <= index < len(self.rungs) else None

    def _budget(self, height: float) -> float:
        least, most = sorted((self._cheapest, self._dearest))
        budget = self._cheapest * 2 ** (height / self._power)
        return min(max(round(budget) if self._whole else float(f"{budget:.6g}"), least), most)


def _are_close(one: Rung, other: Rung) -> bool:
    return max(one.cost, other.cost) <= _CLOSE * min(one.cost, other.cost)
