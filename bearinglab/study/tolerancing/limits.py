"""What each response is held to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bearinglab.errors import InputError, suggest
from bearinglab.study.estimates import ROUNDING, Goal, sign
from bearinglab.study.tolerancing.survey import Survey

Source = Literal["baseline", "given", "relaxed", "study", "set_aside"]


@dataclass(frozen=True)
class ResponseLimit:
    """The worst value of a response that a good bearing may have, beside the simulated values of two designs.

    A response that the study "set_aside" limits nothing. Its `value` is the worst that the windows allow.
    """

    value: float
    goal: Goal
    source: Source
    baseline: float
    design: float

    def excess(self, value: ArrayLike) -> NDArray[np.float64]:
        """Positive beyond the limit."""
        return sign(self.goal) * (np.asarray(value, dtype=float) - self.value)

    def missed_by(self, value: ArrayLike) -> NDArray[np.bool_]:
        low, high = self.allowed
        return (np.asarray(value) < low) | (np.asarray(value) > high)

    @property
    def counts(self) -> bool:
        return self.source != "set_aside"

    @property
    def allowed(self) -> tuple[float, float]:
        if not self.counts:
            return -math.inf, math.inf
        last = self.value + sign(self.goal) * ROUNDING * abs(self.value)
        return (-math.inf, last) if self.goal == "minimize" else (last, math.inf)


def check_given(survey: Survey, given: Mapping[str, float]) -> None:
    for name in given:
        if name not in survey.goals:
            raise InputError(f"limits.{name}: the study has no such response. {suggest(name, survey.goals)}")
