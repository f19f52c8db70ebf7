"""The one rule that ranks designs, and the responses that it leaves out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bearinglab.study.estimates import ROUNDING, sign
from bearinglab.study.limits import LIFE_LOSS, SKIDDING, Limit
from bearinglab.study.plan import Plan
from bearinglab.study.response_map import ResponseMap
from bearinglab.study.sampling import RATED_LIFE, WHIRLING
from bearinglab.surrogate.emulator import Array

Values = Mapping[str, Any]

# A loss in a response counts this many times a gain, so that only a far larger gain can buy one.
LOSS_WEIGHT = 5.0
# A difference of so many per cent is worth a run, a region or an alternative. A short run is about this noisy.
NOTABLE_PCT = 3.0
# A change of less than this does not matter, however sure it is.
IMMATERIAL_PCT = 1.0
# Points of score for exceeding a limit by its own size. Skidding costs that many times more again.
_BROKEN, _SKIDS = 1e5, 100.0

WHIRL = "whirl_deviation_ratio"
NO_WHIRL = "immaterial: the cage does not whirl, in the baseline or in this design"
UNMOVED = "immaterial: the factors move it by less than 1 %"
UNPREDICTABLE = "unpredictable: the map of the runs predicts less than a quarter of its variance"


@dataclass(frozen=True)
class Rule:
    """A design's score is the mean of its gains in per cent, less its losses and the life that it gives up.

    Values are means as made, by column of the observations. `baseline` has the baseline's, and `sizes` what counts
    as 100 % of each response.
    """

    plan: Plan
    baseline: Values
    sizes: Mapping[str, float]
    set_aside: Mapping[str, str]

    def gains(self, values: Values) -> dict[str, Array]:
        """In per cent, of the responses that count."""
        gains = {
            name: 100 * sign(goal) * (self.baseline[name] - values[name]) / self.sizes[name]
            for name, goal in self.plan.responses.items()
            if name not in self.set_aside
        }
        if WHIRL in gains and len(gains) > 1:
            gains[WHIRL] = np.where(self.any_whirl(values), gains[WHIRL], 0.0)
        return gains

    def any_whirl(self, values: Values) -> np.ndarray:
        """Without a whirl, the ratio only measures how unevenly the cage trembles in its place."""
        return whirls(self.plan, np.maximum(values[WHIRLING], self.baseline[WHIRLING]))

    def life_loss(self, values: Values) -> Array:
        """In per cent. A longer life is no loss, and an unloaded bearing has none to lose."""
        if not np.isfinite(self.baseline[RATED_LIFE]):
            return np.zeros(np.shape(values[WHIRLING]))
        return np.asarray(100 * np.maximum(1 - values[RATED_LIFE] / self.baseline[RATED_LIFE], 0))

    def score(self, values: Values) -> Array:
        """Zero for the baseline, and higher is better."""
        gains = [np.minimum(gain, LOSS_WEIGHT * gain) for gain in self.gains(values).values()]
        return np.asarray(np.mean(gains, axis=0) - self.plan.life_weight * self.life_loss(values))

    def penalty(self, values: Values, worst: Values | None = None) -> Array:
        """For broken limits, in points of score.

        `worst` has each limited response at the bad end of production. That must meet the limit too, or else be
        no worse than the baseline's there.
        """
        total = np.zeros(np.shape(values[WHIRLING]))
        for limit in self.plan.limits:
            beyond = np.maximum(excess(limit, values[limit.column], self.baseline[limit.column]), 0)
            total = total + _BROKEN * (_SKIDS if limit.why == SKIDDING else 1) * beyond
            if worst is not None:
                total = total + _BROKEN / _SKIDS * np.maximum(worst[limit.column], 0)
        return total


def whirls(plan: Plan, share: Any) -> np.ndarray:
    """From the mean of WHIRLING: whether the cage mostly whirls, at one operating point at least."""
    return np.asarray(share * len(plan.operating_points) >= 0.5)


def excess(limit: Limit, value: Any, baseline: float) -> Any:
    """By what share a value is beyond a limit. That on the loss of life asks no more than the baseline has."""
    allowed = min(limit.value, baseline) if limit.why == LIFE_LOSS else limit.value
    return limit.sign * (value - allowed) / (abs(allowed) or 1.0) - ROUNDING


def set_aside(plan: Plan, found: ResponseMap) -> dict[str, str]:
    """The responses that do not count, and why."""
    reasons = {}
    for name in plan.responses:
        means = found.at(name, found.x)
        if found.curves[name].emulator.r2_predicted < 0.25 and found.curves[name].emulator.noise > 0.01:
            reasons[name] = UNPREDICTABLE
        elif 100 * np.ptp(means) <= IMMATERIAL_PCT * np.abs(means).mean():
            reasons[name] = UNMOVED
    # With nothing else to gain, they are all that there is to go by.
    return reasons if len(reasons) < len(plan.responses) else {}


def immaterial(reasons: Mapping[str, str]) -> list[str]:
    """Those of the responses set aside whose change does not matter, however sure it is."""
    # By the first word, since a stored study holds the reasons as its own release worded them.
    return [name for name, reason in reasons.items() if reason.startswith("immaterial")]
