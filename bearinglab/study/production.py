"""How the bearings of one design differ as they are made and mounted, before there is a drawing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import qmc

from bearinglab.bearing.heat import estimated_running
from bearinglab.case.mounting import Mounting
from bearinglab.case.roller_case import Case
from bearinglab.case.service import clearances_of, with_running
from bearinglab.case.study import OperatingPoint
from bearinglab.tolerance.production import make_bearings
from bearinglab.tolerance.settings import Process
from bearinglab.tolerance.sizing import CandidateDrawings

ROLLERS, POCKETS, UNBALANCE = "bearing.roller_scatter_um", "cage.pocket_scatter_um", "cage.unbalance_g_mm"
IMPERFECTIONS = (ROLLERS, POCKETS, UNBALANCE)
_SAMPLES = 20_000
# The share of a normal distribution beyond three standard deviations, on one side.
_TAIL = 0.00135


@dataclass(frozen=True)
class Scatter:
    """Of one clearance from bearing to bearing, in mm. 99.73 % of them lie within `room` of the design."""

    std: float
    room: float


def key_of(clearance: str) -> str:
    return f"clearance.{clearance}_mm"


def in_running_terms(case: Case) -> Case:
    """The case with running clearances, if it has those of a drawing."""
    if case.clearance.state != "unmounted":
        return case
    return with_running(case, clearances_of(estimated_running(case)))


class OrdinaryProduction:
    """Unsorted parts, with the case's fits and temperatures.

    Raceways and rollers are at the default process limits. The cage and its land have ordinary tolerances, which
    `tolerance` also gives them wherever there is room.
    """

    def __init__(self, case: Case, points: Sequence[OperatingPoint], least_pocket_mm: float) -> None:
        running, changes = in_running_terms(case), [point.changes() for point in points]
        aims = clearances_of(running)
        wide_open = {name: (aim - 10, aim + 10) for name, aim in aims.items() if name != "radial"}
        draft = CandidateDrawings(
            running,
            wide_open,
            Mounting.model_construct(),
            Process.model_construct(),
            changes,
            aims=aims,
            in_own_conditions=any(changes),
        )
        made = make_bearings(draft.unsorted(), _SAMPLES, np.random.default_rng(0)).running
        self._offsets = {key_of(name): np.sort(values - values.mean()) for name, values in made.items()}
        self._most = ordinary_imperfections(case, draft.ordinary_mm, least_pocket_mm)
        self._case = case

    @property
    def scatter(self) -> dict[str, Scatter]:
        return {
            key: Scatter(
                two_digits(offsets.std()), two_digits(np.ptp(np.quantile(offsets, [_TAIL, 1 - _TAIL])) / 2)
            )
            for key, offsets in self._offsets.items()
        }

    def bearings(self, count: int, batch: int) -> list[tuple[dict[str, float], dict[str, float]]]:
        """A Latin hypercube sample. For each bearing, what adds to its clearances, and its imperfections."""
        keys, random = (
            [*self._offsets, *self._most],
            np.random.default_rng([self._case.simulation.seed, batch]),
        )
        sample = qmc.LatinHypercube(len(keys), scramble=False, seed=random).random(count)
        # The middles of the strata alone would leave out the tails, so each bearing stands for its stratum's spread.
        middles = (np.arange(count) + 0.5) / count
        stretch = {key: v.std() / np.quantile(v, middles).std() for key, v in self._offsets.items()}
        found = []
        for row in sample:
            shares = dict(zip(keys, row.tolist(), strict=True))
            offsets = {k: float(stretch[k] * np.quantile(v, shares[k])) for k, v in self._offsets.items()}
            # As in a drawing's production, from half of the limit to all of it.
            flaws = {
                k: max(most * (1 + shares[k]) / 2, self._case.value(k)) for k, most in self._most.items()
            }
            found.append((offsets, {key: round(value, 6) for key, value in flaws.items()}))
        return found


def ordinary_imperfections(
    case: Case, ordinary_mm: Callable[[str], float], least_pocket_mm: float
) -> dict[str, float]:
    """Without care, a set spans its part's whole tolerance, and a cage is off centre by half of its own."""
    # A roller-guided cage has no toleranced diameter, and its pockets place it.
    placing = "pocket" if case.cage.guidance == "roller" else "cage"
    most = {
        ROLLERS: min(1e3 * ordinary_mm("roller"), 10 * case.bearing.roller_diameter_mm),
        POCKETS: min(1e3 * ordinary_mm("pocket"), 500 * least_pocket_mm),
        UNBALANCE: 1e3 * case.cage.mass_kg * ordinary_mm(placing) / 2,
    }
    return {key: max(float(case.value(key)), two_digits(value, math.floor)) for key, value in most.items()}


def two_digits(value: float, whole: Callable[[float], int] = round) -> float:
    """`whole` rounds the last digit."""
    if value <= 0:
        return 0.0
    decimals = 1 - math.floor(math.log10(value))
    return round(whole(float(value) * 10**decimals + 1e-9) / 10**decimals, decimals)
