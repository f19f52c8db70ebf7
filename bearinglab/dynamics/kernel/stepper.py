"""One step of Dormand and Prince's Runge-Kutta pair of orders 5 and 4, and the choice of the next."""

import math
from collections.abc import Callable
from typing import Any

from bearinglab.dynamics.kernel.arrays import Array
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.packs import LANES, load, pack, store, total

STAGES = 7
_NODES = (0.0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1.0, 1.0)
_COUPLING = (
    (0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
    (1 / 5, 0.0, 0.0, 0.0, 0.0, 0.0),
    (3 / 40, 9 / 40, 0.0, 0.0, 0.0, 0.0),
    (44 / 45, -56 / 15, 32 / 9, 0.0, 0.0, 0.0),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0.0, 0.0),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0.0),
    (35 / 384, 0.0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
WEIGHTS = _COUPLING[-1]
_ERROR = (71 / 57600, 0.0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)


def stepper_for(rates: Callable[..., None]) -> Callable[..., float]:
    """A compiled step for equations `rates(t, y, *constants, dy, out)`."""

    def step(
        t: float, h: float, y: Array, constants: Any, limits: Array, k: Array, out: Array, new: Array
    ) -> float:
        """Write y(t + h) to `new`, and return the RMS of each state's error over its limit.

        Row 0 of `k` must hold the rates at t. The last rows of `k` and `out` then hold those at t + h.
        There must be LANES states or more. The last pack overlaps its neighbour, so a few errors count twice.
        """
        count = len(y)
        for stage in range(1, STAGES):
            # Six terms for every stage are quicker than a loop of changing length. The unused ones have no weight.
            a, last = _COUPLING[stage], stage - 1
            k0, k1, k2, k3, k4, k5 = (
                k[0],
                k[min(1, last)],
                k[min(2, last)],
                k[min(3, last)],
                k[min(4, last)],
                k[last],
            )
            for i in range(0, count, LANES):
                at = min(i, count - LANES)
                slope = a[0] * load(k0, at) + a[1] * load(k1, at) + a[2] * load(k2, at)
                slope += a[3] * load(k3, at) + a[4] * load(k4, at) + a[5] * load(k5, at)
                store(new, at, load(y, at) + h * slope)
            rates(t + _NODES[stage] * h, new, *constants, k[stage], out[stage])
        squares = pack(0.0)
        for i in range(0, count, LANES):
            at, error = min(i, count - LANES), pack(0.0)
            for stage in range(STAGES):
                error += _ERROR[stage] * load(k[stage], at)
            error /= load(limits, at)
            squares += error * error
        return abs(h) * math.sqrt(total(squares) / count)

    return inlined(step)


@inlined
def growth(error: float, last_error: float) -> float:
    """The next step over this one: Gustafsson's PI control after a success, and a plain cut after a failure."""
    if error <= 1.0:
        return min(0.9 * max(error, 1e-10) ** -0.17 * max(last_error, 1e-4) ** 0.04, 5.0)
    return max(0.9 * error**-0.2, 0.2) if math.isfinite(error) else 0.2
