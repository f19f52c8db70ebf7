"""What differs within one bearing: its rollers' diameters, its pockets' widths, and its cage's balance."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from bearinglab.study.estimates import ROUNDING, sign
from bearinglab.study.production import POCKETS, ROLLERS, UNBALANCE, ordinary_imperfections, two_digits
from bearinglab.study.tolerancing.survey import Survey
from bearinglab.tolerance import Drawing

_SEEDS = 2
# A balanced cage has this share of the unbalance that turning alone leaves.
_BALANCED = 0.1


@dataclass(frozen=True)
class Imperfection:
    """The case's `own` value, and the range from which the drawing takes its limit.

    `effects` is how far each response moves from `own` to `ordinary`. One within the noise is zero.
    """

    own: float
    fine: float
    ordinary: float
    effects: Mapping[str, float]

    def effect(self, name: str, value: ArrayLike) -> NDArray[np.float64]:
        share = np.maximum(np.asarray(value, dtype=float) - self.own, 0) / (self.ordinary - self.own or 1)
        return self.effects.get(name, 0.0) * share

    def at(self, share: float) -> float:
        """That share of the way from fine to ordinary, rounded down to two digits."""
        value = self.fine + share * (self.ordinary - self.fine)
        return max(two_digits(value, math.floor), self.fine)


def measure_imperfections(survey: Survey, ordinary_mm: Callable[[str], float]) -> dict[str, Imperfection]:
    """From a two-level factorial at the design. `ordinary_mm` gives the tolerance that a part has anyway."""
    case, found = survey.case, {}
    least_pocket = min(survey.bounds["pocket"].least, survey.study.case.clearance.pocket_mm)
    for key, ordinary in ordinary_imperfections(case, ordinary_mm, least_pocket).items():
        own = float(case.value(key))
        fine = max(own, two_digits(_BALANCED * ordinary, math.floor)) if key == UNBALANCE else own
        found[key] = Imperfection(own, fine, ordinary, {})
    varied = {key: (each.own, each.ordinary) for key, each in found.items() if each.ordinary > each.own}
    levels = list(itertools.product((0, 1), repeat=len(varied)))
    points = [
        replace(
            survey.point(
                {}, _SEEDS, {key: varied[key][level] for key, level in zip(varied, row, strict=True)}
            ),
            pair=0,
        )
        for row in levels
    ]
    table, failures = survey.run("Imperfections", points if varied else [])
    if failures or not varied:
        # What could not be tried is not allowed.
        survey.failures += failures.values()
        return {key: replace(each, ordinary=each.fine) for key, each in found.items()}
    x = np.column_stack([np.array(levels)[table["point"]], np.eye(_SEEDS)[table["replicate"]]])
    effects = {name: _effects(x, table[survey.columns[name]].to_numpy()) for name in survey.goals}
    for index, key in enumerate(varied):
        found[key] = replace(found[key], effects={name: float(each[index]) for name, each in effects.items()})
    return found


def harm(survey: Survey, each: Imperfection, name: str, value: float) -> float:
    """How much worse an imperfection of this size makes a response."""
    return max(sign(survey.goals[name]) * float(each.effect(name, value)), 0.0)


def within_parts(drawing: Drawing, allowed: Mapping[str, float]) -> Drawing:
    """The drawing with its imperfections. A set spreads no more than the group or the tolerance that it is from."""
    groups = {each.part: each.groups[0].sizes.width for each in drawing.selections.values()}
    most = dict(allowed)
    for key, part in ((ROLLERS, "roller"), (POCKETS, "pocket")):
        most[key] = round(min(most[key], 1e3 * groups.get(part, drawing.parts[part].tolerance_mm)), 6)
    return replace(drawing, imperfections=most)


def _effects(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    inverse, freedom = np.linalg.inv(x.T @ x), len(y) - x.shape[1]
    effects = inverse @ x.T @ y
    errors = np.sqrt(np.diag(inverse) * np.sum((y - x @ effects) ** 2) / freedom)
    return effects * (np.abs(effects) > stdtrit(freedom, 0.95) * errors + ROUNDING * np.abs(y).max())
