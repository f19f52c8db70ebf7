"""How wide each part of a bearing is, and the clearances that follow. Everything is in gauge steps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# For each clearance, how many times each part enters it.
Chains = Mapping[str, Mapping[str, int]]

# Quadrature over a standard normal variable, and over the width of one group.
_NORMAL = np.linspace(-6, 6, 301)
_WEIGHTS = np.exp(-(_NORMAL**2) / 2) / np.exp(-(_NORMAL**2) / 2).sum()
_WITHIN_GROUP = (np.arange(8) + 0.5) / 8 - 0.5


@dataclass(frozen=True, eq=False)
class MadeWindow:
    """A window as made. From `low` to `high` a bearing runs within it whatever its fits and temperatures.

    The two cross if service alone scatters by more than the window. `lows` and `highs` are the sorted ends
    for a sample of mounted bearings.
    """

    low: int
    high: int
    lows: Array = field(repr=False)
    highs: Array = field(repr=False)

    def centred(self, spread: int) -> int:
        """The least clearance of a range that lies in the middle."""
        return (self.low + self.high - spread) // 2

    def missed(self, made: Array) -> Array:
        """The chance that a bearing made with each clearance runs outside the window."""
        below = len(self.lows) - np.searchsorted(self.lows, made, side="right")
        return np.minimum((below + np.searchsorted(self.highs, made)) / len(self.lows), 1)


@dataclass(frozen=True)
class Sorting:
    """A part supplied in `count` adjoining groups, of which one is picked after gauging the rest of its chain."""

    part: str
    count: int
    group: int


@dataclass(frozen=True)
class Budget:
    """Each part's tolerance, and the sorted part of each chain.

    A chain without an entry in `rooms` has no window of its own.
    """

    chains: Chains
    rooms: Mapping[str, MadeWindow]
    widths: Mapping[str, int]
    cpk: float
    sortings: Mapping[str, Sorting] = field(default_factory=dict)

    def with_widths(self, widths: Mapping[str, int]) -> Self:
        return replace(self, widths={**self.widths, **widths})

    def with_sorting(self, name: str, sorting: Sorting) -> Self:
        wider = self.with_widths({sorting.part: sorting.count * sorting.group})
        return replace(wider, sortings={**self.sortings, name: sorting})

    def reach(self, name: str, part: str | None = None) -> int:
        """The worst-case range of a chain without one of its parts."""
        return sum(abs(n) * self.widths[other] for other, n in self.chains[name].items() if other != part)

    def deviation(self, name: str, part: str | None = None) -> float:
        """The standard deviation of a chain without one of its parts."""
        return math.hypot(*(n * self._std(other) for other, n in self.chains[name].items() if other != part))

    def overhang(self, name: str) -> int:
        """By how much the readings of a sorted chain reach beyond its groups. The end groups take those."""
        sorting = self.sortings[name]
        return max(self.reach(name, sorting.part) - sorting.count * self._pitch(name), 0)

    def spread(self, name: str) -> int:
        """The worst-case width of a clearance."""
        if name in self.sortings:
            # One group of the sorted part, and as much again for the readings that pick it.
            return 2 * self._pitch(name) + self.overhang(name)
        return self.reach(name)

    def closes(self, name: str) -> bool:
        return name not in self.rooms or self.spread(name) <= self.rooms[name].high - self.rooms[name].low

    def scatter(self, name: str) -> float:
        """The standard deviation of a clearance as made."""
        return math.sqrt(_WEIGHTS @ np.mean(self._offsets(name) ** 2, axis=1))

    def loss(self, name: str, least: int | None = None) -> float:
        """The share of bearings outside a window, if the clearance starts from `least` or else is centred."""
        if name not in self.rooms:
            return 0.0
        room, spread = self.rooms[name], self.spread(name)
        middle = (room.centred(spread) if least is None else least) + spread / 2
        return float(_WEIGHTS @ room.missed(middle + self._offsets(name)).mean(axis=1))

    def _pitch(self, name: str) -> int:
        """What one group adds to its clearance."""
        return abs(self.chains[name][self.sortings[name].part]) * self.sortings[name].group

    def _offsets(self, name: str) -> Array:
        """Clearances less their middle: a row for each of the normal nodes."""
        if name not in self.sortings:
            return self.deviation(name) * _NORMAL[:, None]
        readings, picked = self._picks(name)
        return (picked - readings)[:, None] + self._pitch(name) * _WITHIN_GROUP

    def _picks(self, name: str) -> tuple[Array, Array]:
        """Readings at the normal nodes, and the middle of the group that each calls for."""
        sorting, pitch = self.sortings[name], self._pitch(name)
        readings = self.deviation(name, sorting.part) * _NORMAL
        index = np.floor(readings / pitch + sorting.count / 2).clip(0, sorting.count - 1)
        return readings, (index + 0.5 - sorting.count / 2) * pitch

    def _std(self, part: str) -> float:
        for name, sorting in self.sortings.items():
            if sorting.part == part:
                middles = self._picks(name)[1] / abs(self.chains[name][part])
                return math.sqrt(_WEIGHTS @ middles**2 + sorting.group**2 / 12)
        return self.widths[part] / 6 / self.cpk
