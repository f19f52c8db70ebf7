"""The ways of selective assembly that are worth their groups. Everything is in gauge steps."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from bearinglab.tolerance.budget import Budget, Sorting
from bearinglab.tolerance.settings import Process

# A group for fewer bearings than this would hardly be used.
LEAST_DEMAND = 0.01
# More groups are worth their cost only if they close a chain, or leave at most this share of the rejects.
_WORTHWHILE = 0.9
_WIDTHS_TRIED = 6


@dataclass(frozen=True)
class SortingRules:
    """What may be sorted, and how finely. `land_ring` is the raceway whose ring has the land.

    A chain that closes, and loses no more than the share `negligible` of the bearings, is never sorted.
    """

    process: Process
    finest: Mapping[str, int]
    land_ring: str
    negligible: float

    def steps(self, start: Budget) -> list[Budget]:
        """Sortings of `start`, each more expensive and with fewer rejects than the one before.

        None opens a chain that was closed, or makes a sorted clearance scatter more.
        """
        if self.process.sort == "none":
            return []
        # Assembly starts from the cage: its pockets may pick the rollers, and its diameter the guiding ring.
        options = [
            budget
            for with_rollers in self._choices(start, "pocket", ["roller"], start)
            for guided in self._choices(with_rollers, "guide", ["land"], start)
            for budget in self._choices(guided, "radial", self._radial_parts(guided), start)
        ]
        steps = [(start, _total_loss(start))]
        for budget, loss in sorted(((b, _total_loss(b)) for b in options), key=lambda o: (_cost(o[0]), o[1])):
            last, last_loss = steps[-1]
            closed, was_closed = _closed(budget), _closed(last)
            if closed >= was_closed and loss < (1 if closed > was_closed else _WORTHWHILE) * last_loss:
                steps.append((budget, loss))
        return [budget for budget, _ in steps[1:]]

    def _radial_parts(self, budget: Budget) -> list[str]:
        taken = "guide" in budget.sortings and self.land_ring == "inner_raceway"
        ring = "outer_raceway" if taken else "inner_raceway"
        parts = {"auto": ["roller", ring], "rollers": ["roller"], "rings": [ring]}[self.process.sort]
        return [part for part in parts if part != "roller" or "pocket" not in budget.sortings]

    def _choices(self, budget: Budget, name: str, parts: Sequence[str], start: Budget) -> Iterator[Budget]:
        """The budget as it is, and the best width for each number of groups of each part."""
        yield budget
        if name not in budget.rooms or (budget.closes(name) and budget.loss(name) <= self.negligible):
            return
        # Rollers that are sorted for the pockets may open the radial chain: sorting a ring can close it again.
        keep = {other for other in _closed(start) if other != "radial" or name != "pocket"}
        scatter, spread = budget.scatter(name), budget.spread(name)
        for part in parts:
            best = True, math.inf
            for count in range(2, self.process.most_groups + 1):
                options = [
                    ((not option.closes(name), option.loss(name)), option)
                    for sorting in self._groupings(budget, name, part, count)
                    if _closed(option := budget.with_sorting(name, sorting)) >= keep
                    and option.spread(name) <= spread
                    and option.scatter(name) < scatter
                ]
                rank, option = min(options, key=lambda each: each[0], default=(best, budget))
                if rank < (best[0], _WORTHWHILE * best[1]):
                    best = rank
                    yield option
                if best <= (False, self.negligible):
                    break

    def _groupings(self, budget: Budget, name: str, part: str, count: int) -> Iterator[Sorting]:
        """Those that can be gauged, hold every part that the process makes, and have no group that is hardly used."""
        times, std = abs(budget.chains[name][part]), budget.deviation(name, part)
        finest = max(self.finest[part], math.ceil(budget.widths[part] / count))
        widest = max(finest, math.ceil(budget.reach(name, part) / times / count))
        for group in range(finest, widest + 1, math.ceil((widest + 1 - finest) / _WIDTHS_TRIED)):
            # Demand is least in an end group or its neighbour. Half a step allows for the rounding.
            edge, inner = (((count / 2 - n) * times * group + 0.5) / std for n in (1, 2))
            if min(_tail(edge), _tail(inner) - _tail(edge) if count > 2 else 1) >= 1.2 * LEAST_DEMAND:
                yield Sorting(part, count, group)


def _tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _cost(budget: Budget) -> int:
    """Rollers are sold in groups. Rings must be gauged and stocked one by one, so their groups count double."""
    return sum(s.count * (1 if s.part == "roller" else 2) for s in budget.sortings.values())


def _closed(budget: Budget) -> set[str]:
    return {name for name in budget.chains if budget.closes(name)}


def _total_loss(budget: Budget) -> float:
    return 1 - math.prod(1 - budget.loss(name) for name in budget.rooms)
