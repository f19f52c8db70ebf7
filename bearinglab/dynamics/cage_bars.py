"""A cage bar as a beam between the two side rings: how far it yields, its stress, and its safety against fatigue."""

import math
from dataclasses import dataclass

from bearinglab.case.roller_case import Case

_SHEAR_SHARE = 5 / 6  # Timoshenko's, of a rectangle
# Assumed for the corner of a machined pocket.
_NOTCH_FACTOR = 2.0


@dataclass(frozen=True)
class Bar:
    """Sizes in m. A roller's force is spread evenly over `loaded`, in the middle of the bar."""

    length: float
    loaded: float
    width: float  # around the bearing
    height: float  # radial, as the side rings'
    ring_width: float
    ring_span: float  # the pocket's width
    modulus: float
    poisson_ratio: float

    @property
    def _shear_modulus(self) -> float:
        return _SHEAR_SHARE * self.modulus / (2 * (1 + self.poisson_ratio))

    @property
    def _rigidity(self) -> float:
        return self.modulus * self.height * self.width**3 / 12

    @property
    def _ring_turn(self) -> float:
        """Of a joint under a unit moment, as the side ring bends on both sides of it."""
        # Each span is a beam to the next bar, which holds it from moving and turning. It bends on into each
        # joint by a quarter of its depth, as frames are usually reckoned.
        span = self.ring_span + min(self.ring_width / 2, self.width)
        rigidity = self.modulus * self.height * self.ring_width**3 / 12
        bending, shear = span / rigidity, span / (self._shear_modulus * self.height * self.ring_width)
        sway = bending * span**2 / 12 + shear
        return 1 / (2 * (1 / bending + ((self.ring_span + self.width) / 2) ** 2 / sway))

    @property
    def _joint_turn(self) -> float:
        """O'Donnell's, of a beam that is built into a half plane, under a unit moment."""
        return 16.67 / (math.pi * self.modulus * self.height * self.width**2)

    @property
    def _free_moment_area(self) -> float:
        """The integral of the bending moment along a simply supported bar, for a unit force."""
        return self.length**2 / 8 - self.loaded**2 / 24

    @property
    def root_moment(self) -> float:
        """For a unit force."""
        turned = self._free_moment_area - self._rigidity * self._ring_turn * self.ring_width / 2
        return turned / (self.length + 2 * self._rigidity * (self._ring_turn + self._joint_turn))

    @property
    def ring_moment(self) -> float:
        """On each side ring, for a unit force. It takes its half of that along its middle, beyond the root."""
        return self.root_moment + self.ring_width / 4

    @property
    def compliance(self) -> float:
        """The mean deflection under the roller against the side rings, in m/N, from the strain energy."""
        share, root = self.loaded / self.length, self.root_moment
        squares = self.length**3 / 48 * (1 - share**2 + 0.4 * share**3)
        bending = (squares - 2 * root * self._free_moment_area + root**2 * self.length) / self._rigidity
        # The shear force dies away across each side ring.
        sheared = self.length * (1 - 2 * share / 3) + 2 * self.ring_width / 3
        ends = 2 * (self._joint_turn * root**2 + self._ring_turn * self.ring_moment**2)
        return bending + ends + sheared / (4 * self._shear_modulus * self.width * self.height)

    def stresses(self, force: float) -> tuple[float, float]:
        """The nominal bending stress at the roots and in the middle."""
        middle = self.length / 4 - self.loaded / 8 - self.root_moment
        per_moment = 6 * force / (self.height * self.width**2)
        return per_moment * abs(self.root_moment), per_moment * middle


def bar_of(case: Case) -> Bar:
    """A bar between flat walls, as wide as it is halfway up the cage."""
    bearing, cage, material = case.bearing, case.cage, case.cage.properties
    inside, outside = cage.diameters_mm(bearing)
    pocket = bearing.roller_diameter_mm + case.clearance.pocket_mm
    width = (inside + outside) / 2 * math.sin(math.pi / bearing.rollers) - pocket
    # Inside the pitch circle crowded rollers leave no room for flat walls, and real bars are then relieved.
    width = max(width, (bearing.roller_gap_mm - case.clearance.pocket_mm) / 2)
    sizes = (
        bearing.roller_length_mm,
        bearing.effective_length_mm,
        width,
        (outside - inside) / 2,
        cage.land_width_mm,
        pocket,
    )
    length, loaded, width, height, ring_width, ring_span = (size / 1e3 for size in sizes)
    return Bar(
        length, loaded, width, height, ring_width, ring_span, material.youngs_modulus, material.poisson_ratio
    )


def fatigue_safety(case: Case, force: float, cage_speed: float) -> float:
    """Goodman's: rollers strike both sides of a bar with `force`, while the cage's mass stretches the side rings."""
    bar, cage = bar_of(case), case.cage
    root, middle = bar.stresses(force)
    # A stout bar on slender rings is weakest on the ring's side of the corner.
    corner = max(root, 3 * force * bar.ring_moment / (bar.height * bar.ring_width**2))
    radius = sum(cage.diameters_mm(case.bearing)) / 4e3
    hoop = cage.mass_kg * radius * cage_speed**2 / (2 * math.pi * 2 * bar.ring_width * bar.height)
    used = max(_NOTCH_FACTOR * corner, middle) / cage.endurance_limit_MPa + hoop / cage.tensile_strength_MPa
    return 1e6 / max(used, 1.0)
