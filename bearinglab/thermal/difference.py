"""How much warmer the inner ring runs than the outer, with a range for what the network cannot know."""

import math
from dataclasses import replace

import numpy as np

from bearinglab.thermal.network import INNER, OUTER, Array, Network

# Judgements of how little is known, not measurements: the factors by which each may be off, the last
# being the shaft's conductance over the housing's;
_LOSSES, _TO_OIL, _TO_SEATS, _BETWEEN_SEATS = 1.3, 1.5, 2.0, 1.5
# the share of the rings' losses that may belong to the other ring, and the least half-range in K.
_MISPLACED, _LEAST_K = 0.1, 1.0


def ring_difference(network: Network, losses: Array, oil_C: float) -> tuple[float, float]:
    """The least and most in K, with the oil held. The uncertain inputs' effects add as a root sum of squares."""

    def difference(network: Network, losses: Array) -> float:
        found = network.steady(losses, oil_C)
        return found.inner_ring - found.outer_ring

    def one_at_a_time(sign: int) -> list[float]:
        sinks, seat, film = network.to_sinks, _TO_SEATS**sign, _TO_OIL**sign
        tilt = _BETWEEN_SEATS ** (sign / 2)
        both = sinks._replace(shaft=seat * sinks.shaft, housing=seat * sinks.housing)
        tilted = sinks._replace(shaft=tilt * sinks.shaft, housing=sinks.housing / tilt)
        inner, rollers, outer, cage = (film * conductance for conductance in network.to_oil)
        moved = losses.copy()
        moved[[INNER, OUTER]] += sign * _MISPLACED * (losses[INNER] + losses[OUTER]) * np.array([1, -1])
        return [
            difference(network, _LOSSES**sign * losses),
            difference(network, moved),
            difference(replace(network, to_oil=(inner, rollers, outer, cage)), losses),
            difference(replace(network, under_race=film * network.under_race), losses),
            difference(replace(network, to_sinks=both), losses),
            difference(replace(network, to_sinks=tilted), losses),
        ]

    middle = difference(network, losses)
    half = max(math.hypot(*np.subtract(one_at_a_time(1), one_at_a_time(-1))) / 2, _LEAST_K)
    low, high = np.clip([middle - half, middle + half], -300, 300).round(3).tolist()
    return low, high
