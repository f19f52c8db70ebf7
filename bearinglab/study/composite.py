"""A central composite design laid over a case: whole numbers where needed, and only points that can exist."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bearinglab.bearing.points import naming
from bearinglab.case.roller_case import Case
from bearinglab.case.study import OperatingPoint
from bearinglab.doe import Design, Factor, Region, central_composite
from bearinglab.errors import InputError
from bearinglab.study.responses import closed_forms
from bearinglab.study.variants import at_point, describe, number_type, variant
from bearinglab.surrogate.requirements import obstacle
from bearinglab.surrogate.terms import model_terms

_NAMES = {"centre": "centre", "axial": "star point", "factorial": "corner"}


def tidy(x: np.ndarray) -> np.ndarray:
    """Without the last bits' noise, so that a run's inputs are the same on every machine."""
    return np.vectorize(lambda value: float(f"{value:.12g}"), otypes=[float])(x) + 0.0


def corner_count(factors: int) -> int:
    """Of a later region: all of them, until they outnumber twice the products that they are there to fit."""
    return int(min(2**factors, max(factors * (factors + 1), 2)))


def region_runs(factors: int) -> int:
    """Corners, star points, the centre, and the design that the region is for."""
    return corner_count(factors) + 2 * factors + 2 + 2 * (factors <= 2)


@dataclass(frozen=True)
class Layout:
    """The design's points in natural units, and the region that they sample. No point lies beyond `fences`."""

    case: Case
    levels: Mapping[str, tuple[float, float]]
    kind: str
    operating_points: Sequence[OperatingPoint]
    responses: Sequence[str]
    fences: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        return tuple(Factor(key, *levels) for key, levels in self.levels.items())

    @cached_property
    def design(self) -> Design:
        return central_composite(self.factors, self.kind)

    @cached_property
    def whole(self) -> np.ndarray:
        """Which factors are counts."""
        return np.array([number_type(self.case, key) is int for key in self.levels])

    @cached_property
    def steps(self) -> np.ndarray:
        """For each factor, the power of ten to which designs are rounded: under 2.5 % of its half range."""
        fine = [10.0 ** math.floor(math.log10(factor.half_range / 40)) for factor in self.factors]
        return np.where(self.whole, 1.0, fine)

    @cached_property
    def points(self) -> np.ndarray:
        """A count is rounded, inwards at a star point."""
        x = self.design.natural
        star = np.array(self.design.point_types)[:, None] == "axial"
        counts = np.where(star & (self.design.coded != 0), self._inwards(x), np.round(x))
        least, most = np.transpose([self.fences.get(key, (-np.inf, np.inf)) for key in self.levels])
        return tidy(np.clip(np.where(self.whole, counts, x), least, most))

    @cached_property
    def region(self) -> Region:
        return Region.around(self.factors, self.points, ball=True)

    def values(self, row: np.ndarray) -> dict[str, float]:
        """A point by key."""
        return {
            k: int(v) if whole else float(v) for k, v, whole in zip(self.levels, row, self.whole, strict=True)
        }

    def is_possible(self, values: Mapping[str, float]) -> bool:
        return not self._obstacle(values)

    def check(self) -> None:
        """Refuse a design that cannot be run or fitted, and say which would work."""
        self._check_counts()
        if (index := self._first_impossible()) is None:
            return
        values, name = self.values(self.points[index]), _NAMES[self.design.point_types[index]]
        lines = [
            f"study.factors: nothing was run, as the design's {name} {describe(values)} is impossible.",
            self._obstacle(values),
        ]
        designs = [kind for kind in ("face-centred", "inscribed") if replace(self, kind=kind).works()]
        if designs:
            lines.append(f'With these levels, study.design = "{designs[0]}" would work.')
        if narrowed := self.narrowed():
            changed = {key: pair for key, pair in narrowed.levels.items() if pair != self.levels[key]}
            listed = ", ".join(f'"{key}" = [{low:.12g}, {high:.12g}]' for key, (low, high) in changed.items())
            lines.append(f"The {self.kind} design would work with {listed}.")
        elif not designs:
            lines.append("Move the levels into the range that is possible.")
        raise InputError(
            "\n".join(lines), would_work={"designs": designs, "factors": narrowed and dict(narrowed.levels)}
        )

    def narrowed(self) -> "Layout | None":
        """The same design with the levels at fault drawn in until every point is possible."""
        layout = self
        for _ in range(60):
            if (index := layout._first_impossible()) is None:
                return layout if layout.works() else None
            levels = dict(layout.levels)
            for column in np.flatnonzero(layout.design.coded[index]):
                factor, step = layout.factors[column], layout.steps[column]
                inward = step * math.ceil(0.1 * factor.half_range / step)
                if factor.half_range > inward:
                    low, high = tidy(np.array([factor.low + inward, factor.high - inward])).tolist()
                    levels[factor.name] = (low, high)
            if levels == layout.levels:
                break
            layout = replace(layout, levels=levels)
        return None

    def _inwards(self, x: np.ndarray) -> np.ndarray:
        units = np.round(x / self.steps, 6)
        return np.where(x > [f.centre for f in self.factors], np.floor(units), np.ceil(units)) * self.steps

    def _obstacle(self, values: Mapping[str, float]) -> str:
        try:
            design = variant(self.case, values)
            for index, point in enumerate(self.operating_points):
                with naming(self.operating_points, index) if point.changes() else nullcontext():
                    closed_forms(at_point(design, point), self.responses)
        except InputError as error:
            return str(error)
        return ""

    def _first_impossible(self) -> int | None:
        """The centre first and the stars next, as they show best which factor is at fault."""
        order = np.argsort(np.count_nonzero(self.design.coded, axis=1), kind="stable")
        return next((int(i) for i in order if self._obstacle(self.values(self.points[i]))), None)

    def _aliases(self) -> str | None:
        return obstacle(self.factors, model_terms("quadratic", len(self.factors)), self.points, None)

    def works(self) -> bool:
        return self._first_impossible() is None and not self._aliases()

    def _check_counts(self) -> None:
        counts = [factor for factor, whole in zip(self.factors, self.whole, strict=True) if whole]
        for factor in counts:
            if factor.low % 1 or factor.high % 1 or factor.half_range < 1:
                raise InputError(
                    f"study.factors: {factor.name} is a count, and a quadratic needs three values of it. Give whole "
                    f"levels that are at least 2 apart, not [{factor.low:g}, {factor.high:g}]."
                )
        if reason := self._aliases():
            raise InputError(
                f"study.factors: the levels are too close to fit a quadratic: {reason}. Widen them."
            )
