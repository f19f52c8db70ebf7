"""Thick rings in plane stress: Lame's solution for pressure, and the rotating disc's. SI, on diameters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearinglab.case.materials import Material

Values = float | NDArray[np.float64]


@dataclass(frozen=True)
class ThickRing:
    """A ring, or a solid shaft if `inside` is 0. Each method gives the growth of the diameter `at`."""

    inside: float
    outside: float
    material: Material

    def free_growth(self, at: float, speed: float, warming: Values) -> Values:
        """By spinning at `speed` rad/s, and by a uniform rise in temperature."""
        nu, a2, b2 = self.material.poisson_ratio, self.inside**2, self.outside**2
        shape = (3 + nu) * ((1 - nu) * (a2 + b2) + (1 + nu) * a2 * b2 / at**2) - (1 - nu**2) * at**2
        spin = self.material.density * speed**2 * shape / (32 * self.material.youngs_modulus)
        return at * (spin + self.material.expansion * warming)

    def per_inside_pressure(self, at: float) -> float:
        """For each pascal on the bore."""
        return self._lame(at, self.inside, self.outside)

    def per_outside_pressure(self, at: float) -> float:
        """For each pascal on the outside."""
        return -self._lame(at, self.outside, self.inside)

    def _lame(self, at: float, loaded: float, free: float) -> float:
        nu = self.material.poisson_ratio
        stiffness = self.material.youngs_modulus * (self.outside**2 - self.inside**2)
        return loaded**2 * ((1 - nu) * at + (1 + nu) * free**2 / at) / stiffness


def fit_pressure(
    inner: ThickRing, outer: ThickRing, interference: Values, speed: float, warming: Values
) -> Values:
    """Pressure between two rings that spin and warm together. Zero once the fit has come loose."""
    seat = outer.inside
    left = interference + inner.free_growth(seat, speed, warming) - outer.free_growth(seat, speed, warming)
    return np.maximum(left, 0) / (outer.per_inside_pressure(seat) - inner.per_outside_pressure(seat))
