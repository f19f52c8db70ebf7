"""From windows of running clearance to drawings: of a stock group, of unsorted parts, and with sorting.

The parts of a chain grow along one fixed sequence of widths, and the roller, which two chains share, stays at
its process limit. So a wider window or a lower target never makes a tolerance tighter.
"""

import bisect
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from bearinglab.bearing.points import one_pair_of_fits
from bearinglab.case.mounting import Mounting
from bearinglab.case.roller_case import Case
from bearinglab.case.service import clearance_names, clearances_of, with_running
from bearinglab.errors import InputError, suggest
from bearinglab.standards.clearance_groups import clearance_group, clearance_groups_mm
from bearinglab.standards.grades import LARGEST_GRADED_MM, it_tolerance_mm
from bearinglab.standards.interval import Interval, exact
from bearinglab.tolerance.budget import Budget, Chains, MadeWindow
from bearinglab.tolerance.drawing import Closure, Drawing
from bearinglab.tolerance.links import as_limits
from bearinglab.tolerance.options import cheapest_meeting_yield
from bearinglab.tolerance.part_limits import PartLimits, Place, holes
from bearinglab.tolerance.production import sample_production
from bearinglab.tolerance.service import (
    SimulatedHeat,
    change_ranges,
    in_service,
    running_clearances,
    sampled_changes,
)
from bearinglab.tolerance.settings import Process
from bearinglab.tolerance.sorting import SortingRules

# A tolerance coarser than this saves nothing.
ORDINARY_GRADES = {"outer_raceway": 6, "inner_raceway": 6, "land": 8, "cage": 8, "pocket": 9}
# Of the rejects that the target allows, a chain with room to spare may cause this share.
_NEGLIGIBLE = 0.01
# Of the room that a clearance needs beside its aim, this share may be missing: it is what service and rounding take.
_SLACK = 0.15
_MOUNTED_SAMPLES = 4096
_MOST_STEPS = 2**24


def close_chains(
    case: Case,
    windows: Mapping[str, tuple[float, float]],
    *,
    mounting: Mounting | None = None,
    process: Process | None = None,
    operating_points: Sequence[Mapping[str, Any]] = (),
) -> Drawing:
    """Sizes and deviations that keep the running "radial", "guide" and "pocket" clearances within `windows`.

    A clearance without a window is centred on the case's value, as tightly as the processes allow.

    Parts are sorted until the chains close in the worst case, or as far as that helps. If `process` gives a
    `target_yield_pct`, the drawing is instead the cheapest that puts this share within the windows.

    Parameters
    ----------
    case : Case
        A cylindrical roller bearing, and how it runs.
    windows : mapping of str to (float, float)
        Least and greatest running "radial", "guide" and "pocket" clearance, in mm.
    mounting : Mounting, optional
        Fits and temperatures. A key that is left out comes from the case's own [mounting], or else is
        assumed.
    process : Process, optional
        The tightest tolerances that the factory can hold, and what it may sort.
    operating_points : sequence of mappings, optional
        For each point, changes to the case by dotted key. The windows must hold at all of them.

    Returns
    -------
    Drawing
        The parts' sizes and deviations in mm at 20 C, the clearances that they give, and any sorting.

    Notes
    -----
    Source: worst-case dimension chains, with the grades of ISO 286-1 and the groups of ISO 5753-1.
    """
    process = process or Process.model_construct()
    target = process.target_yield_pct if "target_yield_pct" in process.model_fields_set else None
    if case.clearance.state == "unmounted":
        case = with_running(case, running_clearances(case, clearances_of(case), mounting))
    draft = CandidateDrawings(
        case, windows, mounting or Mounting.model_construct(), process, operating_points, target
    )
    if target is None:
        drawings = [draft.unsorted(), *draft.sorted()]
        return next((d for d in drawings if all(c.closes for c in d.clearances.values())), drawings[-1])
    return cheapest_meeting_yield(draft.drawings(), target, sample_production).chosen.drawing


class CandidateDrawings:
    """The drawings that one bearing could have.

    A clearance in `aims` gets ordinary tolerances at most, and is made as near to that running value as its
    window allows. Any other fills its window. Without a target, only the worst case counts.

    Windows hold at every operating point. With `in_own_conditions`, the case's own are a further condition, in
    which alone the windows of the `aims` hold. `heats` lets the network give the rings' temperatures: it has an
    entry for each point, and then one for those conditions.
    """

    def __init__(
        self,
        case: Case,
        windows: Mapping[str, tuple[float, float]],
        mounting: Mounting,
        process: Process,
        operating_points: Sequence[Mapping[str, Any]] = (),
        target_pct: float | None = None,
        aims: Mapping[str, float] | None = None,
        heats: Sequence[SimulatedHeat] = (),
        in_own_conditions: bool = False,
    ) -> None:
        chains = _chains(case)
        for name in windows:
            if name not in chains:
                raise InputError(f"This bearing has no '{name}' clearance. {suggest(name, chains)}")
        self._case, self._process, self._step = case, process.fitted_to(case), exact(process.gauge_step_mm)
        self._windows = {name: as_limits(window) for name, window in windows.items()}
        self._services, self._own = (
            in_service(case, mounting, operating_points, heats[: len(operating_points)]),
            None,
        )
        self._held = dict.fromkeys(chains, self._services)
        if in_own_conditions:
            fits = one_pair_of_fits(case, mounting, operating_points)
            (self._own,) = in_service(case, fits, heats=heats[-1:])
            self._held |= {
                name: (self._own,) for name in chains if name in (aims or ()) or name not in windows
            }
        self._changes = {name: change_ranges(services)[name] for name, services in self._held.items()}
        self._has_target = target_pct is not None
        self._negligible = 1.0 if target_pct is None else _NEGLIGIBLE * (1 - target_pct / 100)
        own = {name: case.value(f"clearance.{name}_mm") for name in chains if name not in windows}
        self._aims = {
            name: (value - self._changes[name].middle) / process.gauge_step_mm
            for name, value in (own | dict(aims or {})).items()
        }
        self._sizes = _design_sizes(case, case.clearance.radial_mm - self._changes["radial"].middle)
        floors = {part: self._steps(f"{part}_mm", part) for part in holes(chains)}
        self._start = Budget(chains, self._rooms(), floors, process.cpk)
        self._stock_rooms = {
            name: self._inward(*group) for name, group in clearance_groups_mm(case.bearing.bore_mm).items()
        }

    def drawings(self) -> list[Drawing]:
        """From the cheapest to the most expensive."""
        return [*filter(None, [self.stock()]), self.unsorted(), *self.sorted()]

    def stock(self) -> Drawing | None:
        """With the whole of the ISO 5753-1 group that suits the window best. None if the parts cannot hold one."""
        if "radial" not in self._windows or not (widths := self._stock_widths()):
            return None
        room, budget = self._start.rooms["radial"], self._grown(self._start).with_widths(widths)
        aim = self._aims.get("radial", (room.low + room.high) / 2)

        def rank(name: str) -> tuple[float, float]:
            low, high = self._stock_rooms[name]
            return float(room.missed(np.linspace(low, high, 400)).mean()), abs((low + high) / 2 - aim)

        group = min(self._stock_rooms, key=rank)
        least = self._stock_rooms[group][0]
        return replace(self._drawn(budget, radial=Place(least, least, least)), group=group, stock=True)

    def unsorted(self) -> Drawing:
        return self._drawn(self._grown(self._start))

    def sorted(self) -> list[Drawing]:
        """Each more expensive, and with fewer rejects, than the one before."""
        # A group must be wider than the step in which it is read.
        finest = {part: max(self._steps("finest_group_mm", part), 2) for part in self._start.widths}
        rules = SortingRules(self._process, finest, f"{self._case.cage.guidance}_raceway", self._negligible)
        return [self._drawn(self._grown(budget)) for budget in rules.steps(self._start)]

    def scatter_in_service(self, name: str) -> tuple[Interval, float]:
        """What service adds to a clearance, in mm, and the share of exact parts that it leaves within the window."""
        room = self._start.rooms[name]
        made = np.linspace(min(room.lows[0], room.highs[0]), max(room.lows[-1], room.highs[-1]), 200)
        return self._changes[name], 1 - float(room.missed(made).min())

    def ordinary_mm(self, part: str) -> float:
        """The tolerance beyond which a part gets no cheaper."""
        return float(self._ordinary(part) * self._step)

    def _steps(self, key: str, part: str) -> int:
        limit = getattr(self._process, key)
        try:
            size_mm = it_tolerance_mm(self._sizes[part], int(limit[2:])) if isinstance(limit, str) else limit
        except InputError as error:
            raise InputError(f"process.{key}: {error} Give it in mm.") from None
        return math.ceil(exact(size_mm) / self._step)

    def _inward(self, low_mm: float, high_mm: float) -> tuple[int, int]:
        low, high = (exact(round(end, 12)) / self._step for end in (low_mm, high_mm))
        return math.ceil(low), math.floor(high)

    def _rooms(self) -> dict[str, MadeWindow]:
        rooms, step = {}, self._process.gauge_step_mm
        for name, window in self._windows.items():
            at_points = sampled_changes(self._held[name], _MOUNTED_SAMPLES, np.random.default_rng(0))
            changes, worst = np.array([change[name] for change in at_points]), self._changes[name]
            rooms[name] = MadeWindow(
                *self._inward(window.min - worst.min, window.max - worst.max),
                np.sort(window.min - changes.min(axis=0)) / step,
                np.sort(window.max - changes.max(axis=0)) / step,
            )
        return rooms

    def _ordinary(self, part: str) -> int:
        floor = self._start.widths[part]
        if part not in ORDINARY_GRADES:
            return floor
        size_mm = min(self._sizes[part], LARGEST_GRADED_MM)
        return max(floor, math.floor(exact(it_tolerance_mm(size_mm, ORDINARY_GRADES[part])) / self._step))

    def _wider(self, name: str, extra: int) -> dict[str, int]:
        """The parts of a chain with `extra` steps shared among them, in proportion to their process limits."""
        floors = {part: self._start.widths[part] for part in self._start.chains[name] if part != "roller"}
        first, *others = floors
        share = extra * floors[first] // sum(floors.values())
        return {first: floors[first] + share} | {part: floors[part] + extra - share for part in others}

    def _stock_widths(self) -> dict[str, int] | None:
        narrowest = min((high - low for low, high in self._stock_rooms.values()), default=0)
        extra = narrowest - self._start.spread("radial")
        return self._wider("radial", extra) if extra >= 0 else None

    def _grown(self, budget: Budget) -> Budget:
        """With the parts of each unsorted chain as wide as they may be."""
        for name in budget.rooms:
            if name not in budget.sortings:
                budget = budget.with_widths(self._widest(budget, name))
        return budget

    def _widest(self, budget: Budget, name: str) -> dict[str, int]:
        caps = {part: self._ordinary(part) for part in budget.widths} if name in self._aims else {}
        if self._has_target and name == "radial":
            caps = self._stock_widths() or caps
        if self._has_target and name == "pocket" and self._process.sort in ("auto", "rollers"):
            # Room for sorted rollers is always left, so that the pockets are the same whatever is sorted.
            reach = math.ceil(self._start.reach("radial", "roller") / 2)
            budget = replace(budget, sortings={}).with_widths({"roller": max(reach, budget.widths["roller"])})

        def widths(extra: int) -> dict[str, int]:
            return {part: min(n, caps.get(part, n)) for part, n in self._wider(name, extra).items()}

        def too_wide(extra: int) -> bool:
            wider = budget.with_widths(widths(extra))
            return (
                not wider.closes(name) or wider.loss(name) > self._negligible or self._is_off_aim(wider, name)
            )

        return widths(bisect.bisect(range(1, _MOST_STEPS), False, key=too_wide))

    def _is_off_aim(self, budget: Budget, name: str) -> bool:
        """Whether a clearance, centred on its aim, would leave its window within three standard deviations.

        Looser parts would then move the bearings away from the design, and give up its gain.
        """
        if name not in self._aims:
            return False
        room, aim = budget.rooms[name], self._aims[name]
        half = math.hypot(*(times * budget.widths[part] for part, times in budget.chains[name].items())) / 2
        return half > min(aim - room.low, room.high - aim) + _SLACK * half

    def _place(self, budget: Budget, name: str) -> Place:
        spread = budget.spread(name)
        aim = round(self._aims[name] - spread / 2) if name in self._aims else None
        if name not in budget.rooms and aim is not None:
            return Place(aim, aim, aim)
        room = budget.rooms[name]
        centred = room.centred(spread)
        if aim is None or not budget.closes(name) or budget.loss(name) > self._negligible:
            return Place(centred, centred, centred)
        # How far it may go towards either end of its window.
        down, up = (
            bisect.bisect(starts, self._negligible, key=lambda least: budget.loss(name, least))
            for starts in (range(centred - 1, room.low - 1, -1), range(centred + 1, room.high - spread + 1))
        )
        return Place(min(max(aim, centred - down), centred + up), centred - down, centred + up)

    def _drawn(self, budget: Budget, **fixed: Place) -> Drawing:
        places = {name: fixed.get(name) or self._place(budget, name) for name in budget.chains}
        radial_mm = float((places["radial"].wanted + Fraction(budget.spread("radial"), 2)) * self._step)
        limits = PartLimits(budget, places, _design_sizes(self._case, radial_mm), self._step)
        clearances = {}
        for name, chain in budget.chains.items():
            made, change = limits.made(name), self._changes[name]
            reached = Interval(made.min + change.min, made.max + change.max)
            window = self._windows.get(name) or Interval(
                math.floor(1e4 * reached.min) / 1e4, math.ceil(1e4 * reached.max) / 1e4
            )
            unsorted = float(self._step * self._start.spread(name))
            clearances[name] = Closure(
                chain,
                window,
                change,
                made,
                reached,
                unsorted,
                limits.selection(name),
                self._held[name] is self._services,
            )
        parts = {part: limits.link(part, floor) for part, floor in self._start.widths.items()}
        group = clearance_group(self._case.bearing.bore_mm, clearances["radial"].made)
        return Drawing(parts, clearances, group, self._services, own=self._own)


def _chains(case: Case) -> Chains:
    outward = 1 if case.cage.guidance == "outer" else -1
    chains = {
        "radial": {"outer_raceway": 1, "inner_raceway": -1, "roller": -2},
        "guide": {"land": outward, "cage": -outward},
        "pocket": {"pocket": 1, "roller": -1},
    }
    return {name: chains[name] for name in clearance_names(case)}


def _design_sizes(case: Case, radial_mm: float) -> dict[str, float]:
    pitch, roller, cage = case.bearing.pitch_diameter_mm, case.bearing.roller_diameter_mm, case.cage
    return {
        "outer_raceway": pitch + roller + radial_mm / 2,
        "inner_raceway": pitch - roller - radial_mm / 2,
        "roller": roller,
        "land": cage.land_diameter_mm + case.clearance.guide_mm * (1 if cage.guidance == "outer" else -1),
        "cage": cage.land_diameter_mm,
        "pocket": roller + case.clearance.pocket_mm,
    }
