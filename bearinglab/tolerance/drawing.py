"""What a drawing holds: parts, the clearances that they give, and the groups of those that are sorted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bearinglab.case.service import Service
from bearinglab.standards.interval import Interval
from bearinglab.tolerance.links import Link


@dataclass(frozen=True)
class Group:
    """Sizes of one group of a sorted part, and the readings that call for it, in mm."""

    sizes: Interval
    readings: Interval


@dataclass(frozen=True)
class Selection:
    """Selective assembly: gauge the sum of `reading` (part: times), then take `part` from the matching group."""

    part: str
    reading: Mapping[str, int]
    groups: tuple[Group, ...]


@dataclass(frozen=True)
class Closure:
    """One chain, in mm. `made` and `running` are the worst cases that the drawing gives.

    `change` is what service adds to the clearance. `process_width` is the range that the processes give
    without sorting. Unless the window holds `at_every_point`, all of this is in the case's own conditions.
    """

    chain: Mapping[str, int]
    window: Interval
    change: Interval
    made: Interval
    running: Interval
    process_width: float
    selection: Selection | None
    at_every_point: bool = True

    @property
    def closes(self) -> bool:
        """Whether every bearing whose parts are within their limits runs within the window."""
        return self.window.holds(self.running)


@dataclass(frozen=True)
class Drawing:
    """The parts, as gauged at 20 C, and the clearances that they give. `group` is that of ISO 5753-1.

    With `stock`, the radial clearance may lie anywhere in that group. `imperfections` holds, by the key of a
    case, the most that one bearing may have: the spreads of its rollers and pockets, and its cage's unbalance.
    `services` has the bearing at each operating point, and `own` in the case's own conditions, if a study's
    clearances hold there.
    """

    parts: Mapping[str, Link]
    clearances: Mapping[str, Closure]
    group: str
    services: tuple[Service, ...] = field(repr=False, compare=False)
    stock: bool = False
    imperfections: Mapping[str, float] = field(default_factory=dict)
    own: Service | None = field(default=None, repr=False, compare=False)

    @property
    def selections(self) -> dict[str, Selection]:
        """The sorted chains in the order of assembly: from the pockets to the raceways."""
        return {name: c.selection for name, c in reversed(list(self.clearances.items())) if c.selection}
