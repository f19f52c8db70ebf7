"""A lumped network of five temperatures: inner ring, rollers, outer ring, cage and oil. In W, K and degrees C."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearinglab.case.seats import Temperatures

Array = NDArray[np.float64]
NODES = Temperatures._fields
INNER, ROLLERS, OUTER, CAGE, OIL = range(len(NODES))


class Sinks(NamedTuple):
    """One figure for each way out: the oil's flow, the shaft and the housing."""

    oil: float
    shaft: float
    housing: float


@dataclass(frozen=True)
class Network:
    """Conductances in W/K. The oil in the bearing is well mixed, so it leaves at its own temperature."""

    to_oil: tuple[float, float, float, float]  # from each body
    contacts: tuple[float, float]  # from the rollers to the inner and to the outer ring
    to_sinks: Sinks  # the oil's is its mass flow times its specific heat
    sinks_C: Sinks
    under_race: float = 0.0  # from the inner ring to the fresh oil that is fed through it

    @cached_property
    def matrix(self) -> Array:
        """The heat that leaves each node, for each kelvin of each node."""
        matrix = np.zeros((len(NODES), len(NODES)))
        links = [(body, OIL, conductance) for body, conductance in enumerate(self.to_oil)]
        links += [(ROLLERS, INNER, self.contacts[0]), (ROLLERS, OUTER, self.contacts[1])]
        for a, b, conductance in links:
            matrix[a, a] += conductance
            matrix[b, b] += conductance
            matrix[a, b] -= conductance
            matrix[b, a] -= conductance
        matrix[OIL, OIL] += self.to_sinks.oil
        matrix[OUTER, OUTER] += self.to_sinks.housing
        matrix[INNER, INNER] += self.to_sinks.shaft + self.under_race
        # That oil goes on into the bearing, with the heat that it has taken up.
        matrix[OIL, INNER] -= self.under_race
        return matrix

    @cached_property
    def from_sinks(self) -> Array:
        """The heat that the sinks would give to nodes at 0 C."""
        heat, (flow, shaft, housing), at = np.zeros(len(NODES)), self.to_sinks, self.sinks_C
        heat[INNER] = shaft * at.shaft + self.under_race * at.oil
        heat[OUTER] = housing * at.housing
        heat[OIL] = (flow - self.under_race) * at.oil
        return heat

    def surplus(self, temperatures: Array, losses: Array) -> Array:
        """The heat that each node gains."""
        return losses + self.from_sinks - self.matrix @ temperatures

    def steady(self, losses: Array, oil_C: float | None = None) -> Temperatures:
        """Where no node gains heat. With `oil_C`, the oil is held there whatever it gains."""
        matrix, heat = self.matrix.copy(), losses + self.from_sinks
        if oil_C is not None:
            matrix[OIL], heat[OIL] = np.eye(len(NODES))[OIL], oil_C
        return Temperatures(*np.linalg.solve(matrix, heat).tolist())

    def heat_out(self, temperatures: Temperatures) -> Sinks:
        """What each sink takes. It is negative where the sink heats the bearing."""
        sources = (temperatures.oil, temperatures.inner_ring, temperatures.outer_ring)
        paths = zip(self.to_sinks, sources, self.sinks_C, strict=True)
        return Sinks(*(conductance * (source - sink) + 0.0 for conductance, source, sink in paths))
