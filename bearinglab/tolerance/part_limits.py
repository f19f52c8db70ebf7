"""Where the limits of each part lie, once their widths are known."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from bearinglab.standards.interval import Interval, exact
from bearinglab.tolerance.budget import Budget, Chains
from bearinglab.tolerance.drawing import Group, Selection
from bearinglab.tolerance.links import Link

# The part of each chain that moves to place it. The roller and the cage keep the case's sizes.
_CLOSING = {"radial": "outer_raceway", "guide": "land", "pocket": "pocket"}
_ROUND_SIZES_MM = (Fraction(1, 100), Fraction(1, 200), Fraction(1, 1000))


class Place(NamedTuple):
    """Where a clearance's range should start, and from where to where it may, in gauge steps."""

    wanted: int
    low: int
    high: int


def holes(chains: Chains) -> dict[str, bool]:
    """Each part, and whether it is a hole."""
    return {part: times > 0 for chain in chains.values() for part, times in chain.items()}


class PartLimits:
    """The parts' limits in steps from zero. A chain with leeway uses it to give its closing part a round size."""

    def __init__(
        self, budget: Budget, places: Mapping[str, Place], sizes: Mapping[str, float], step: Fraction
    ) -> None:
        self._budget, self._step, self._holes = budget, step, holes(budget.chains)
        self._sorted = {sorting.part for sorting in budget.sortings.values()}
        self._least = {name: place.wanted for name, place in places.items()}
        self._lower = {part: self._anchored(part, sizes[part]) for part in self._holes}
        for name, chain in budget.chains.items():
            part = _CLOSING[name]
            twice_middle = sum(times * (2 * self._lower[p] + budget.widths[p]) for p, times in chain.items())
            self._lower[part] += chain[part] * (self._least[name] + (budget.spread(name) - twice_middle) // 2)
            shift = self._to_round_size(name, places[name])
            self._lower[part] += chain[part] * shift
            self._least[name] += shift

    def made(self, name: str) -> Interval:
        return self._mm(self._least[name], self._budget.spread(name))

    def link(self, part: str, floor: int) -> Link:
        below = self._below_nominal(part)
        return Link(
            part,
            float((self._lower[part] + below) * self._step),
            upper_mm=float((self._budget.widths[part] - below) * self._step),
            lower_mm=float(-below * self._step),
            cpk=self._budget.cpk,
            process_limit_mm=float(floor * self._step),
        )

    def selection(self, name: str) -> Selection | None:
        budget = self._budget
        if name not in budget.sortings:
            return None
        sorting, chain = budget.sortings[name], budget.chains[name]
        part, group = sorting.part, sorting.group
        times, sign = abs(chain[part]), 1 if chain[part] > 0 else -1
        reading = {other: -sign * n for other, n in chain.items() if other != part}
        # The clearance is sign x (times x size - reading), so a reading rises with the size that it calls for.
        offset = -sign * (self._least[name] + budget.overhang(name) // 2 + times * group)
        starts = [self._lower[part] + index * group for index in range(sorting.count + 1)]
        cuts = [times * start + offset for start in starts]
        lowest = sum(
            n * (self._lower[other] + budget.widths[other] * (n < 0)) for other, n in reading.items()
        )
        cuts[0], cuts[-1] = min(cuts[0], lowest), max(cuts[-1], lowest + budget.reach(name, part))
        groups = (
            Group(self._mm(starts[i], group), self._mm(cuts[i], cuts[i + 1] - cuts[i]))
            for i in range(sorting.count)
        )
        return Selection(part, reading, tuple(groups))

    def _to_round_size(self, name: str, place: Place) -> int:
        """The least shift of a clearance, within its leeway, that gives the roundest nominal size."""
        part = _CLOSING[name]
        sign, nominal = self._budget.chains[name][part], self._lower[part] + self._below_nominal(part)
        for unit in (size / self._step for size in _ROUND_SIZES_MM):
            if unit.denominator == 1 and 3 * unit <= self._budget.spread(name):
                up = -sign * nominal % int(unit)
                for shift in sorted((up, up - int(unit)), key=abs):
                    # A round size is not worth moving the bearings far from their design.
                    near = 10 * abs(shift) <= self._budget.spread(name)
                    if near and place.low <= place.wanted + shift <= place.high:
                        return shift
        return 0

    def _anchored(self, part: str, size_mm: float) -> int:
        below = self._below_nominal(part)
        if part == "inner_raceway":
            # The pitch circle is kept to a micrometre: this raceway is centred on its size.
            size_mm = round(size_mm + float((below - self._budget.widths[part] / 2) * self._step), 3)
        return round(exact(size_mm) / self._step) - below

    def _below_nominal(self, part: str) -> int:
        """A hole is nominal +t/0 and a shaft nominal 0/-t. A sorted part's groups lie on both sides."""
        width = self._budget.widths[part]
        return width // 2 if part in self._sorted else 0 if self._holes[part] else width

    def _mm(self, start: int, width: int) -> Interval:
        return Interval(float(start * self._step), float((start + width) * self._step))
