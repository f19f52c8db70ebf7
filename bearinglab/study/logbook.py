"""The runs of a study under way."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from bearinglab.case.roller_case import Case
from bearinglab.errors import ComputationError
from bearinglab.runs.runner import Runner
from bearinglab.study.plan import Plan
from bearinglab.study.sampling import Point, sample


class Logbook:
    """Makes runs, numbers their points, and keeps them in one table.

    All are short. Bearings differ more than a short run errs, so many short runs tell more than a few long ones.
    """

    def __init__(self, case: Case, plan: Plan, runner: Runner) -> None:
        self.case, self.plan, self.runner = case, plan, runner
        self.runs = pd.DataFrame()
        self._points: Counter[tuple[str, int]] = Counter()

    def add(self, points: Sequence[Point], stage: str, round_: int = 0, title: str = "") -> pd.DataFrame:
        first = self._points[stage, round_]
        self._points[stage, round_] += len(points)
        rough = stage in ("robustness", "comparison")
        added = sample(self.case, self.plan, self.runner, points, stage, round_, first, True, title, rough)
        self.runs = pd.concat([self.runs, added], ignore_index=True) if len(self.runs) else added
        return added

    def of(self, *stages: str) -> pd.DataFrame:
        return self.runs[self.runs["stage"].isin(stages)]

    def at(self, runs: pd.DataFrame, x: np.ndarray) -> np.ndarray:
        """Which rows are of the design `x`."""
        return np.isclose(runs[list(self.plan.factors)].to_numpy(), x, 1e-9, 0).all(axis=1)

    def count(self, *stages: str) -> int:
        """Runs at each operating point."""
        return len(self.of(*stages)) // len(self.plan.operating_points)


def no_baseline(runs: pd.DataFrame) -> ComputationError:
    reason = runs["reason"][runs["status"] != "ok"].iloc[0]
    return ComputationError(f"The baseline's runs failed, so there is nothing to compare with: {reason}")
