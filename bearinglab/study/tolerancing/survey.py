"""The runs that tolerances rest on: those of the study that bear on one design, and further ones."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from bearinglab.bearing.heat import estimated_running
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import clearances_of, with_running
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.runner import Runner
from bearinglab.runs.store import Record
from bearinglab.standards.interval import Interval
from bearinglab.study.bounds import Bound, clearance_bounds
from bearinglab.study.estimates import Goal
from bearinglab.study.limits import limits_of
from bearinglab.study.production import key_of
from bearinglab.study.responses import check_responses
from bearinglab.study.result import Study
from bearinglab.study.rounds import Design
from bearinglab.study.rule import NO_WHIRL, WHIRL, whirls
from bearinglab.study.sampling import EXPLORING, WHIRLING, Point, observations, sample, shortening
from bearinglab.study.uncertain import spread_over
from bearinglab.study.variants import at_point, variant
from bearinglab.tolerance.service import SimulatedHeat

Windows = Mapping[str, Interval]
Place = Mapping[str, float]

# For each operating point. Runs that are not essential are made only while some of this is left.
BUDGET_REVOLUTIONS = 15_000
# Each purpose has seeds of its own. Round 0 is that of `Study.simulate`.
_PURPOSES = ("Baseline and design", "Bounds", "Windows", "Imperfections", "Corners", "Whole bearings")
# The corners of the bounds only anchor the map, and a whole bearing near a limit is run again in full.
_ROUGH = ("Bounds", "Whole bearings")
_PAIRS, _SCOUTS = 6, 10


def corners_of(windows: Windows) -> list[dict[str, float]]:
    return [dict(zip(windows, ends, strict=True)) for ends in itertools.product(*windows.values())]


class Survey:
    """One design of a study, of which only the clearances and the imperfections vary.

    `goals` has the study's responses and those that it limited, `required` the values of those limits, and
    `columns` the name of each among observations. `table` holds the runs that the forecast is fitted to.

    Its clearances are running ones, in the case's own conditions, also where the study varied those of a drawing.
    """

    def __init__(self, study: Study, design: Design, runner: Runner, given: Windows) -> None:
        check_responses(study.responses, runner.simulator.responses, "The study needs its own simulator")
        self.study, self.design, self._runner = study, design, runner
        self._typed = self.case = variant(study.case, design.factors)
        self.has_points = any(point.changes() for point in study.operating_points)
        self.clearances = clearances_of(self.case)
        if self.case.clearance.state == "unmounted":
            self.clearances = clearances_of(estimated_running(self.case))
            if self.case.thermal.balance:
                self.clearances = self._probes[-1].in_service.get("running_clearances_mm", self.clearances)
            self.case = with_running(self.case, self.clearances)
        self._gains = {
            key_of(name): self.clearances[name] - typed for name, typed in clearances_of(self._typed).items()
        }
        self.bounds = {name: self._bound(name, given.get(name)) for name in self.clearances}
        self.model_changed = study.model_version != runner.simulator.version
        # A study of format version 1 has neither bounds nor limits.
        limits = study.plan.limits if study.plan.bounds else limits_of(study.case, study.operating_points)
        levels = {key_of(name): (bound.least, bound.most) for name, bound in self.bounds.items()}
        self.plan = replace(study.plan, factors=study.plan.factors | levels, limits=limits, uncertain={})
        self.goals: dict[str, Goal] = study.responses
        self.columns = {name: name for name in self.goals}
        self.required: dict[str, float] = {}
        for limit in sorted(limits, key=lambda limit: -limit.sign * limit.value):  # the strictest wins
            goal: Goal = "minimize" if limit.sign > 0 else "maximize"
            name = limit.name if self.goals.get(limit.name, goal) == goal else limit.column
            self.goals[name], self.columns[name], self.required[name] = goal, limit.column, limit.value
        self.set_aside = dict(study.set_aside)
        self.spent, self.failures = 0.0, list[str]()
        self.has_corners = False
        self._made = 0
        self.table = self.of_design = self.of_baseline = pd.DataFrame()

    @property
    def ranges(self) -> dict[str, Interval]:
        return {name: Interval(bound.least, bound.most) for name, bound in self.bounds.items()}

    @property
    def heats(self) -> list[SimulatedHeat]:
        """The design's losses at each operating point, and then in the case's own conditions if those differ."""
        if self.study.plan.simulator or self._runner.simulator.name:
            return [SimulatedHeat()] * (len(self.plan.operating_points) + self.has_points)
        found = [record.in_service.get("temperatures_C") for record in self._probes]
        return [
            SimulatedHeat(record.power_by_source_W, Temperatures(**celsius) if celsius else None)
            for record, celsius in zip(self._probes, found, strict=True)
        ]

    @cached_property
    def _probes(self) -> list[Record]:
        """One short run of the design in each condition."""
        design = variant(self._typed, shortening(self._typed))
        own = [design] if self.has_points else []
        return self._runner.records(
            "Heat", [*(at_point(design, point) for point in self.study.operating_points), *own]
        )

    def can_afford(self, runs: int) -> bool:
        """Whether that many more runs, as long as those so far, stay within the budget and the study's cost."""
        runs_of_study, points = self.study.runs, len(self.plan.operating_points)
        of_study = runs_of_study["total_revolutions"].sum() if "total_revolutions" in runs_of_study else 0
        return self.spent * (1 + runs / max(self._made, 1)) <= min(
            BUDGET_REVOLUTIONS * points, of_study or np.inf
        )

    def start(self) -> None:
        """Take over the study's runs, and run the corners of the bounds, so that no window lies beyond the runs."""
        self._compare()
        known = self.of_design
        if not self.model_changed:  # Runs of another model are of no use.
            runs = self.study.runs
            known = pd.concat([observations(runs[runs["stage"].isin(EXPLORING)], self.plan), known])
        keys = {key_of(name): value for name, value in self.clearances.items()}
        held = {key: value for key, value in self.design.factors.items() if key not in keys}
        self.table = self._running(_at(known, held)).assign(
            **{k: v for k, v in keys.items() if k not in self.study.factors}
        )
        corners = corners_of(self.ranges)
        scouted = (self.table["stage"] == "scouting").any() and keys.keys() <= self.study.factors.keys()
        self.add("Bounds", corners if scouted else [*corners, *self._scouts()])
        ran = [len(_at(self.table, {key_of(n): v for n, v in corner.items()})) for corner in corners]
        self.has_corners = all(ran)

    def add(self, purpose: str, places: Sequence[Place]) -> None:
        """One run at each place. One where no bearing can exist is drawn towards the design."""
        points: list[Point] = []
        for place in places:
            pulled = (
                self.point({n: v + pull * (self.clearances[n] - v) for n, v in place.items()}, 1)
                for pull in (0, 0.2, 0.5)
            )
            points += itertools.islice((point for point in pulled if not self.refusal(point)), 1)
        table, failures = self.run(purpose, points)
        if 2 * len(failures) > len(points):
            raise ComputationError(
                f"{len(failures)} of {len(points)} runs around the design failed, so its windows cannot be found. "
                f"{next(iter(failures.values()))} Narrow study.bounds, and run the study again."
            )
        self.failures += failures.values()
        self.table = pd.concat([self.table, self._running(table)], ignore_index=True)

    def point(self, place: Place, replicates: int, imperfections: Place | None = None) -> Point:
        typed = {key_of(name): float(value) - self._gains[key_of(name)] for name, value in place.items()}
        return Point("check", dict(self.design.factors) | typed, replicates, dict(imperfections or {}))

    def refusal(self, point: Point) -> str | None:
        """Why no such bearing can exist, if so."""
        try:
            design = variant(self.study.case, {**point.values, **point.condition})
            for condition in self.plan.operating_points:
                at_point(design, condition)
        except InputError as error:
            return str(error)
        return None

    def run(
        self, purpose: str, points: Sequence[Point], quick: bool = True
    ) -> tuple[pd.DataFrame, dict[int, str]]:
        """The observations, whose column `point` is the place in `points`, and why any of those failed."""
        refusals = {index: why for index, point in enumerate(points) if (why := self.refusal(point))}
        possible = [index for index in range(len(points)) if index not in refusals]
        if not possible:
            return self.of_design.iloc[:0], refusals
        # A point keeps its seeds whatever becomes of the others.
        seeded = [points[i] if points[i].pair is not None else replace(points[i], pair=i) for i in possible]
        round_ = 1 + _PURPOSES.index(purpose)
        runs = sample(
            self.study.case,
            self.plan,
            self._runner,
            seeded,
            "check",
            round_,
            quick=quick,
            title=purpose,
            rough=purpose in _ROUGH,
        )
        runs["point"] = np.array(possible)[runs["point"]]
        self.spent += float(runs["total_revolutions"].sum())
        self._made += len(runs) // len(self.plan.operating_points)
        failed = runs[runs["status"] != "ok"]
        return observations(runs, self.plan), refusals | dict(
            zip(failed["point"], failed["reason"], strict=True)
        )

    def _running(self, table: pd.DataFrame) -> pd.DataFrame:
        """With running clearances in place of those that were typed."""
        return table.assign(**{key: table[key] + gain for key, gain in self._gains.items() if key in table})

    def _compare(self) -> None:
        """The design is run as an ideal bearing. The baseline counts as made, if the study ran it so."""
        study, designs = self.study, {"design": self.design.factors}
        as_made = study.plan.scatter and not self.model_changed
        if study.baseline.factors != self.design.factors and not as_made:
            designs["baseline"] = study.baseline.factors
        points = [Point(kind, values, _PAIRS, pair=0) for kind, values in designs.items()]
        table, failures = self.run("Baseline and design", points)
        self.of_design, self.of_baseline = (table[table["point"] == i] for i in (0, len(points) - 1))
        if min(len(self.of_design), len(self.of_baseline)) < 2:
            raise ComputationError(
                f"The study's designs cannot be simulated. {next(iter(failures.values()))} Run the study again."
            )
        if as_made:
            runs = study.runs[(study.runs["stage"] == "confirmation") & (study.runs["kind"] == "baseline")]
            self.of_baseline = observations(runs, self.plan)
        if WHIRL in self.goals and len(study.responses) > 1:
            if not whirls(
                self.plan, max(each[WHIRLING].mean() for each in (self.of_design, self.of_baseline))
            ):
                self.set_aside[WHIRL] = NO_WHIRL
            elif self.set_aside.get(WHIRL) == NO_WHIRL:
                del self.set_aside[WHIRL]

    def _scouts(self) -> list[Place]:
        """Places within the bounds, more of them near the design."""
        unit = 1.8 * spread_over(_SCOUTS, len(self.bounds), 0) - 0.9
        return [
            {
                name: value + share**2 * (self.ranges[name][int(share > 0)] - value)
                for (name, value), share in zip(self.clearances.items(), row.tolist(), strict=True)
            }
            for row in unit
        ]

    def _bound(self, name: str, given: Interval | None) -> Bound:
        """Widened to hold the design and a window that is given."""
        bound = bound_of(self.study, self._typed, name, self._gains[key_of(name)])
        for value, why in (
            (self.clearances[name], "the design's own clearance"),
            *((end, "the window given") for end in given or ()),
        ):
            if value < bound.least:
                bound = replace(bound, least=value, why_least=why)
            if value > bound.most:
                bound = replace(bound, most=value, why_most=why)
        return bound


def bound_of(study: Study, design: Case, name: str, gain_mm: float) -> Bound:
    """Of a running clearance: the study's, or else what can be made. `gain_mm` is what service adds to the factor."""
    key, table = key_of(name), study.case.study
    # To hold a study to its levels says nothing of what can be made.
    bound = None if table.hold_levels and key not in table.bounds else study.plan.bounds.get(key)
    return bound.moved(gain_mm) if bound else clearance_bounds(design)[key]


def _at(table: pd.DataFrame, values: Place) -> pd.DataFrame:
    found = table[list(values)].to_numpy(dtype=float)
    return table[np.isclose(found, list(values.values()), 1e-9, 0).all(axis=1)]
