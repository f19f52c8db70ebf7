"""The designs that an envelope allows, and how each is judged. In N and mm; designs come in arrays."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bearinglab.optimize.geometry.shared_tables import Problem

Array = NDArray[np.float64]
# What a case file accepts, so that every design can be written as one.
MOST_ELEMENTS, SMALLEST_MM = 400, 0.1


@dataclass(frozen=True)
class Parts:
    """The sizes of bearings as they are made. The fields broadcast against each other."""

    count: Any
    bore: Any
    outside: Any
    width: Any
    pitch: Any
    diameter: Any
    others: tuple[Any, ...]  # a roller's effective length, or a ball's two conformities

    @property
    def section(self) -> Any:
        return (self.outside - self.bore) / 2

    @property
    def mean_diameter(self) -> Any:
        return (self.outside + self.bore) / 2

    @property
    def outer_ring(self) -> Any:
        return (self.outside - self.pitch - self.diameter) / 2

    @property
    def inner_ring(self) -> Any:
        return (self.pitch - self.diameter - self.bore) / 2

    @property
    def safe_pitch(self) -> Any:
        """The pitch diameter, kept above the element's so that formulas hold on designs far from feasible."""
        return np.maximum(self.pitch, 1.05 * self.diameter)

    @property
    def element_angle(self) -> Any:
        """The angle that one rolling element takes up, in rad."""
        return 2 * np.arcsin(self.diameter / self.safe_pitch)

    @property
    def gap(self) -> Any:
        return self.pitch * np.sin(np.pi / self.count) - self.diameter


@dataclass(frozen=True)
class Constraint:
    """A constraint. It is met where its margin is positive, and is off if it has none."""

    number: int | None  # in the paper
    name: str
    unit: str
    meaning: str
    margin: Callable[[Parts], Any] | None


class GeometrySpace(ABC):
    """A design is a row: the number of rolling elements, then the `dimensions`."""

    count_name: str
    dimensions: tuple[str, ...]
    least_count: int
    life_exponent: float
    rules: Sequence[Constraint]

    def __init__(self, problem: Problem, rules: Sequence[Constraint]) -> None:
        self.problem, self.rules = problem, rules
        self.active = [rule for rule in rules if rule.margin]
        scales = {"mm": problem.envelope.section_mm, "MPa": 4000, "deg": 10, "count": 10, "pct": 1}
        self._scales = np.array([scales[rule.unit] for rule in self.active])
        given = dict(problem.tolerances or ())
        keys = ("bore_mm", "outer_diameter_mm", "width_mm", *self.dimensions)
        spans = [given.get(key, 0.0) for key in keys]
        self.tolerances = np.array(spans[3:])
        self._corners = np.array(list(product(*({-span, span} for span in spans)))).T[:, :, None]

    @abstractmethod
    def capacity(self, parts: Parts) -> Any:
        """The dynamic capacity in N."""

    @abstractmethod
    def films(self, parts: Parts) -> tuple[Any, Any]:
        """The least isothermal films at the inner and the outer raceway, in um."""

    @abstractmethod
    def _other_bounds(self, wide: bool) -> list[tuple[float, float]]:
        """The ranges of the dimensions after the pitch and element diameters."""

    def bounds(self, wide: bool = False) -> tuple[Array, Array]:
        """A box that holds every feasible design. A `wide` one knows the envelope but not the rules."""
        envelope, limits = self.problem.envelope, self.problem.limits
        mean, section = envelope.mean_diameter_mm, envelope.section_mm
        offset = section if wide else min(2 * limits.pitch_offset_ratio * mean, section)
        ratios = (0.08, 1.0) if wide else (limits.min_diameter_ratio, limits.max_diameter_ratio)
        fit = np.pi / np.arcsin(min(ratios[0] * section / (mean + offset), 1))
        low, high = np.array(
            [
                (self.least_count, np.clip(np.floor(fit), self.least_count, MOST_ELEMENTS)),
                (mean - offset, mean + offset),
                tuple(max(ratio * section, SMALLEST_MM) for ratio in ratios),
                *self._other_bounds(wide),
            ]
        ).T
        return low, high

    def parts(self, designs: Array, corners: bool = False) -> Parts:
        """Nominal parts, or with a first axis over every corner of the tolerances."""
        envelope = self.problem.envelope
        count, *inside = np.moveaxis(designs, -1, 0)
        sizes = [envelope.bore_mm, envelope.outer_diameter_mm, envelope.width_mm, *inside]
        if corners:
            sizes = [size + shift for size, shift in zip(sizes, self._corners, strict=True)]
        bore, outside, width, pitch, diameter, *others = sizes
        return Parts(count, bore, outside, width, pitch, diameter, tuple(others))

    def margins(self, designs: Array) -> Array:
        """Each active rule's margin at its worst corner, in its own unit. A row for each design."""
        corners, nominal = self.parts(designs, corners=True), self.parts(designs[None])
        margins = np.empty((len(designs), len(self.active)))
        for column, rule in enumerate(self.active):
            assert rule.margin
            # A limit on variation, in per cent, already speaks of the tolerances.
            margins[:, column] = rule.margin(nominal if rule.unit == "pct" else corners).min(axis=0)
        return margins

    def slack(self, designs: Array) -> Array:
        """The margins on one scale, so that they can be compared."""
        return self.margins(designs) / self._scales

    def least_film(self, parts: Parts) -> Any:
        return np.minimum(*self.films(parts))

    def merit(self, name: str, designs: Array) -> Array:
        """The objective "capacity" or "film", less its variation if the design is robust."""
        measure = self.capacity if name == "capacity" else self.least_film
        parts = self.parts(designs)
        return measure(parts) - self.variation(measure, parts)

    def variation(self, measure: Callable[[Parts], Any], parts: Parts) -> Any:
        """The root sum of squares of what each dimension's tolerance does to `measure`."""
        if not self.tolerances.any():
            return 0.0
        return np.sqrt((self.effects(measure, parts, self.tolerances) ** 2).sum(axis=0))

    def effects(self, measure: Callable[[Parts], Any], parts: Parts, steps: Array) -> Array:
        """The slope of `measure` along each dimension times its step, on a new first axis."""
        shifts = 0.01 * np.vstack([np.diag(steps), -np.diag(steps)]).T
        shifts = shifts.reshape(*shifts.shape, *[1] * np.ndim(parts.pitch))
        inside = (parts.pitch, parts.diameter, *parts.others)
        pitch, diameter, *others = (size + shift for size, shift in zip(inside, shifts, strict=True))
        values = measure(
            Parts(parts.count, parts.bore, parts.outside, parts.width, pitch, diameter, tuple(others))
        )
        return (values[: len(steps)] - values[len(steps) :]) / 0.02


def cage_bar_constraint(problem: Problem) -> Constraint:
    """Room for a cage, which neither paper asks for."""
    bar, play = problem.limits.min_cage_bar_mm, problem.limits.pocket_clearance_mm
    meaning = "the gap holds a bar of limits.min_cage_bar_mm and the pocket clearance"
    return Constraint(None, "cage_bar", "mm", meaning, (lambda p: p.gap - play - bar) if bar else None)
