"""Where `optimize` searches, and the rule by which it chooses one design."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bearinglab.commands.factor_columns import factor_value
from bearinglab.commands.names import among, find_keys, span
from bearinglab.doe import Factor, Region
from bearinglab.errors import InputError, suggest
from bearinglab.optimize import Front, Goals, choose_desirable, choose_knee, choose_weighted
from bearinglab.optimize.choose import Ranges, check_ranges, weight_shares
from bearinglab.surrogate import Surface

# A factor's lowest and highest value, as a pair or as "LOW:HIGH", or the value or level at which it is held.
Bound = Sequence[float] | float | str
_RULES = ("knee", "weights", "desirability")


@dataclass(frozen=True)
class ChoiceRule:
    """How to choose one design from the front."""

    name: str
    weights: Mapping[str, float]
    ranges: Ranges

    def pick(self, front: Front) -> int:
        if self.name == "desirability":
            return choose_desirable(front, self.ranges, self.weights)
        return choose_weighted(front, self.weights) if self.name == "weights" else choose_knee(front)

    def limiting(self, goals: Goals) -> Goals:
        """The goals with each range's unacceptable end as a limit, so that the search looks where it matters."""
        at_most, at_least = dict(goals.at_most), dict(goals.at_least)
        for name, (low, high) in self.ranges.items():
            if name not in goals.maximize:
                at_most[name] = min(high, at_most.get(name, high))
            if name not in goals.minimize:
                at_least[name] = max(low, at_least.get(name, low))
        return replace(goals, at_most=at_most, at_least=at_least)


def read_rule(
    goals: Goals, choose: str | None, weights: Mapping[str, float] | None, desirability: Ranges | None
) -> ChoiceRule:
    """The rule that is named, or else the one that the other arguments imply."""
    find = among(goals.objectives, "objectives")
    weights = find_keys("--weight", weights, find)
    ranges = find_keys("--desirability", desirability, find)
    if choose is not None:
        name = choose.casefold()
    elif ranges:
        name = "desirability"
    else:
        name = "weights" if weights else "knee"
    if name not in _RULES:
        raise InputError(f"--choose: unknown rule '{name}'. {suggest(name, _RULES)}")
    if (ranges and name != "desirability") or (weights and name == "knee"):
        raise InputError(
            f"--choose {name}: takes no {'--desirability' if ranges else '--weight'}. Leave one out."
        )
    weight_shares(goals, weights)
    check_ranges(goals, ranges)
    return ChoiceRule(name, weights, ranges)


def read_region(surfaces: Mapping[str, Surface], shape: str, bounds: Mapping[str, Bound] | None) -> Region:
    """The runs' bounding box or ball, with any factor's bounds replaced."""
    if shape.casefold() not in ("box", "ball"):
        raise InputError(f"--region: must be box or ball, not '{shape}'.")
    factors = next(iter(surfaces.values())).factors
    region = Region.around(
        factors, np.vstack([s.x for s in surfaces.values()]), ball=shape.casefold() == "ball"
    )
    given = find_keys("--bounds", bounds, among((f.name for f in factors), "factors"))
    ends = [
        _ends(f, given[f.name]) if f.name in given else (low, high)
        for f, low, high in zip(factors, region.lower, region.upper, strict=True)
    ]
    for factor, (low, high) in zip(factors, ends, strict=True):
        if max(factor.centre - low, high - factor.centre) > 1000 * factor.half_range:
            raise InputError(
                f"--bounds {factor.name}: reach over 1,000 coded units from the runs. Check the unit."
            )
    return replace(region, lower=[low for low, _ in ends], upper=[high for _, high in ends])


def _ends(factor: Factor, bound: Bound) -> tuple[float, float]:
    if isinstance(bound, str) and ":" in bound and not factor.levels:  # A level's name may hold a colon.
        try:
            return span(bound)
        except InputError as error:
            raise InputError(f"--bounds {factor.name}={bound}: {error}") from None
    if isinstance(bound, str) or not isinstance(bound, Sequence):
        held = factor_value("--bounds", factor, bound)
        return held, held
    ends = [factor_value("--bounds", factor, end) for end in bound]
    if factor.levels or len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(
            f"--bounds {factor.name}: give one value or level, or a low end and then a high end."
        )
    return ends[0], ends[1]
