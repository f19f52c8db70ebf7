"""Choosing one design from a front. Each rule returns the design's index."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from bearinglab.errors import ComputationError, InputError, suggest

if TYPE_CHECKING:
    from bearinglab.optimize.goals import Front, Goals

Ranges = Mapping[str, tuple[float, float]]


def scaled(costs: np.ndarray) -> np.ndarray:
    """Each column from 0 at its best to 1 at its worst; 0 if it differs by rounding alone."""
    span = np.ptp(costs, axis=0)
    return (costs - costs.min(axis=0)) / np.where(span > 1e-12 * np.abs(costs).max(axis=0), span, np.inf)


def knee(costs: np.ndarray) -> int:
    """The row nearest the ideal point, once every column is scaled to its range. Lower costs are better."""
    return int(np.linalg.norm(scaled(np.asarray(costs, dtype=float)), axis=1).argmin())


def choose_knee(front: Front) -> int:
    """The design nearest the ideal point, once every objective is scaled to its range on the front.

    Parameters
    ----------
    front : Front
        The result of `search_front`.

    Returns
    -------
    int
        The index of the chosen design in the front.
    """
    return knee(front.costs)


def choose_weighted(front: Front, weights: Mapping[str, float]) -> int:
    """The least weighted sum of the objectives, each scaled to its range. One not named has weight 1.

    Parameters
    ----------
    front : Front
        The result of `search_front`.
    weights : mapping
        The weight of each objective. One that is not named has weight 1.

    Returns
    -------
    int
        The index of the chosen design in the front.
    """
    return int((scaled(front.costs) @ weight_shares(front.goals, weights)).argmin())


def choose_desirable(
    front: Front, ranges: Ranges | None = None, weights: Mapping[str, float] | None = None
) -> int:
    """The design of highest `desirability`.

    Parameters
    ----------
    front : Front
        The result of `search_front`.
    ranges : mapping, optional
        For an objective, the (low, high) ends of its ramp, in its own unit.
    weights : mapping
        The weight of each objective. One that is not named has weight 1.

    Returns
    -------
    int
        The index of the chosen design in the front.
    """
    overall = desirability(front, ranges, weights)
    if not overall.any() and ranges:
        raise ComputationError(
            f"No design on the front is acceptable in all of {', '.join(ranges)}. Widen the desirability ranges."
        )
    return int(overall.argmax())


def desirability(
    front: Front, ranges: Ranges | None = None, weights: Mapping[str, float] | None = None
) -> np.ndarray:
    """Derringer and Suich's overall desirability of each design: the weighted geometric mean of linear ramps.

    A ramp runs over (low, high) in `ranges`, or else over the front's own range. It is 1 at the good end,
    or at the target, and 0 at the bad end.

    Parameters
    ----------
    front : Front
        The result of `search_front`.
    ranges : mapping, optional
        For an objective, the (low, high) ends of its ramp, in its own unit.
    weights : mapping
        The weight of each objective. One that is not named has weight 1.

    Returns
    -------
    ndarray
        A value from 0 to 1 for each design of the front.
    """
    goals = front.goals
    check_ranges(goals, ranges or {})
    each = 1 - scaled(front.costs)
    for name, (low, high) in (ranges or {}).items():
        if name in goals.targets:
            ramp = np.interp(front.responses[name], [low, goals.targets[name], high], [0, 1, 0])
        else:
            ramp = np.interp(front.responses[name], [low, high], [1, 0] if name in goals.minimize else [0, 1])
        each[:, goals.objectives.index(name)] = ramp
    return (each ** weight_shares(goals, weights or {})).prod(axis=1)


def choose_no_worse(front: Front, baseline: Mapping[str, float]) -> int | None:
    """The best balanced of the designs that are no worse than `baseline` in any objective; None if none is.

    Each gain counts as a share of the largest that these designs offer, and the smallest share is made largest.

    Parameters
    ----------
    front : Front
        The result of `search_front`.
    baseline : mapping
        The value of each objective's response at the baseline, in its own unit.

    Returns
    -------
    int or None
        The index of the chosen design in the front.
    """
    gains = front.goals.costs(baseline) - front.costs
    rounding = 1e-12 * np.abs(front.costs).max(axis=0)
    candidates = np.flatnonzero((gains >= -rounding).all(axis=1))
    if not len(candidates):
        return None
    best = gains[candidates].max(axis=0)
    shares = np.where(best > rounding, gains[candidates] / np.where(best > rounding, best, 1), 1)
    return int(candidates[(shares.min(axis=1) + 1e-3 * shares.mean(axis=1)).argmax()])


def weight_shares(goals: Goals, weights: Mapping[str, float]) -> np.ndarray:
    """The weight of each objective, as a share of them all."""
    _check_objectives(goals, weights)
    values = np.array([weights.get(name, 1.0) for name in goals.objectives], dtype=float)
    if not (np.isfinite(values).all() and (values >= 0).all() and values.any()):
        raise InputError("Weights must be finite and 0 or more, and at least one must be above 0.")
    values /= values.max()
    return values / values.sum()


def check_ranges(goals: Goals, ranges: Ranges) -> None:
    """Refuse desirability ranges that give no ramp."""
    _check_objectives(goals, ranges)
    for name, (low, high) in ranges.items():
        if not -math.inf < low < goals.targets.get(name, (low + high) / 2) < high < math.inf:
            raise InputError(
                f"{name}: a desirability range runs from low to high, around any target; not {low:g}:{high:g}."
            )


def _check_objectives(goals: Goals, names: Iterable[str]) -> None:
    for name in names:
        if name not in goals.objectives:
            raise InputError(f"'{name}' is not one of the objectives. {suggest(name, goals.objectives)}")
