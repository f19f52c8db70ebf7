"""What the page's script needs to predict as the study does, and the piece of HTML that holds it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from bearinglab.doe import Region
from bearinglab.optimize import Front
from bearinglab.report.explorer.fitted import Fitted
from bearinglab.report.rendering import render
from bearinglab.study.limits import SKIDDING, Limit
from bearinglab.study.names import noun, title
from bearinglab.study.responses import LIFE
from bearinglab.study.sampling import RATED_LIFE
from bearinglab.surrogate import Surface
from bearinglab.surrogate.emulator import Emulator

_MOST_DESIGNS = 500


@dataclass(frozen=True)
class Mark:
    """A design that was simulated: its factors, and the means of its responses."""

    name: str
    colour: str
    factors: Mapping[str, float]
    simulated: Mapping[str, float]


@dataclass(frozen=True)
class _Reading:
    """One row above the sliders. `column` is its name among the observations."""

    name: str
    column: str
    label: str
    limits: list[Limit] = field(default_factory=list)


def explorer(fitted: Fitted, marks: Sequence[Mark], start: int, about_front: str) -> Markup:
    """Sliders that start at the design `marks[start]`, and the front. The first mark is the baseline."""
    study, scale, readings = fitted.study, fitted.scale, _readings(fitted)
    front, simulated = study.front, [each.column for each in readings if each.column != RATED_LIFE]
    shown = np.unique(np.linspace(0, len(front) - 1, min(len(front), _MOST_DESIGNS)).astype(int))
    data = {
        "factors": [
            {"name": key, "label": title(key), "whole": bool(whole), "low": low, "high": high}
            | {"shift": shift if by_ratio else None}
            for key, whole, low, high, shift, by_ratio in zip(
                study.factors,
                fitted.first.whole,
                scale.lower.tolist(),
                scale.upper.tolist(),
                scale.shift.tolist(),
                scale.by_ratio,
                strict=True,
            )
        ],
        "responses": [_response(fitted, each) for each in readings],
        "regions": [
            _outline(each.region)
            | {"number": each.number, "whirling": each.whirling}
            | {"surfaces": {column: _polynomial(each.surfaces[column]) for column in simulated}}
            for each in fitted.regions
        ],
        "map": _map(fitted, simulated),
        "life": fitted.life
        and {
            "emulator": fitted.life.emulator and _emulator(fitted.life.emulator),
            "columns": fitted.life.columns,
            "constant": fitted.life.constant,
            "needsRuns": fitted.life.needs_runs,
        },
        "failed": scale.unit(fitted.failed).tolist(),
        "marks": [
            {"name": m.name, "colour": m.colour, "x": list(m.factors.values()), "values": dict(m.simulated)}
            for m in marks
        ],
        "start": start,
        "front": [
            {"x": front.x[i].tolist()}
            | {"values": {name: float(f"{front.responses[name][i]:.6g}") for name in front.goals.objectives}}
            for i in shown
        ],
        "panels": _panels(front, marks),
    }
    return Markup(render("explorer/piece.html", data=data, about_front=about_front))


def _readings(fitted: Fitted) -> list[_Reading]:
    """The responses, the life, and what is limited. Over several operating points a limit holds for the worst."""
    study, plan = fitted.study, fitted.plan
    several = len(plan.operating_points) > 1
    found = {name: _Reading(name, name, title(name)) for name in plan.responses}
    life = f"{LIFE} overall" if LIFE in found and several and plan.combine == "worst" else LIFE
    if fitted.life:
        found[life] = _Reading(life, RATED_LIFE, title(LIFE) + ("" if life == LIFE else ", over all points"))
    for limit in plan.limits:
        name, label = limit.name, title(limit.name)
        if limit.is_on_life:
            name = life
        elif several:
            name, label = limit.column, f"{label}, at the worst point"
        if name not in found and not limit.is_on_life:
            found[name] = _Reading(name, limit.column, label)
        if name in found and limit in study.plan.limits:
            # A search that could not stop the skidding allowed more slip, but such a bearing still skids.
            eased = limit.why == SKIDDING and limit.eased
            found[name].limits.append(
                replace(limit, value=study.case.study.slip_limit_pct) if eased else limit
            )
    return list(found.values())


def _response(fitted: Fitted, reading: _Reading) -> dict[str, Any]:
    values = fitted.table[reading.column].to_numpy()
    is_life = reading.column == RATED_LIFE
    if is_life and fitted.life and not fitted.life.needs_runs:
        values = np.append(
            values, fitted.life.at(np.linspace(0, 1, 9)[:, None].repeat(len(fitted.scale.lower), 1))
        )
    return {
        "name": reading.name,
        "column": reading.column,
        "label": reading.label,
        "isLife": is_life,
        "positive": bool(values.min() >= 0),
        "axis": _axis([*values, *(limit.value for limit in reading.limits)]),
        "limits": [
            {"sign": m.sign, "value": m.value, "text": f"{noun(m.name)} {m.requirement} ({m.why})"}
            for m in reading.limits
        ],
    }


def _map(fitted: Fitted, columns: Sequence[str]) -> dict[str, Any]:
    found, mapped = fitted.map, fitted.covered is not None
    return {
        "points": found.points,
        "named": fitted.has_motion,
        "motion": _emulator(found.motion),
        "covered": None if fitted.covered is None else fitted.covered.tolist(),
        "curves": {
            name: {"emulator": _emulator(curve.emulator), "size": curve.size}
            for name, curve in found.curves.items()
            if mapped and name in columns
        },
    }


def _emulator(emulator: Emulator) -> dict[str, Any]:
    return {
        "inputs": emulator.inputs.round(10).tolist(),
        "lengths": emulator.lengths.tolist(),
        "weights": emulator.weights.tolist(),
        "level": emulator.level,
    }


def _outline(region: Region) -> dict[str, Any]:
    return {
        "lower": region.lower,
        "upper": region.upper,
        "coding": [(factor.centre, factor.half_range) for factor in region.factors],
        "radius": region.radius if math.isfinite(region.radius) else None,
    }


def _polynomial(surface: Surface) -> dict[str, Any]:
    """`spread` is scaled so that its quadratic form is the square of half the 95 % interval."""
    count = len(surface.terms)
    scale = stdtrit(surface.residual_df, 0.975) * surface.residual_std
    return {
        "coding": [(factor.centre, factor.half_range) for factor in surface.factors],
        "terms": [[int(index) for index in term] for term in surface.terms],
        "coefficients": list(surface.coefficients_coded.values()),
        "spread": (scale**2 * surface.least_squares.covariance[:count, :count]).tolist(),
    }


def _axis(values: ArrayLike) -> dict[str, Any]:
    """A range with a margin around the values, and round ticks within it."""
    finite = np.asarray(values)[np.isfinite(values)]
    low, high = float(finite.min()), float(finite.max())
    margin = max(0.06 * (high - low), 1e-3 * abs(high)) or 1.0
    low, high = low - margin, high + margin
    ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return {
        "low": low,
        "high": high,
        "ticks": [float(f"{tick:.10g}") for tick in ticks if low <= tick <= high],
    }


def _panels(front: Front, marks: Sequence[Mark]) -> list[dict[str, Any]]:
    """Each pair of objectives, or of more than three the first against each other one."""
    names = front.goals.objectives if len(front) else ()
    axes = {
        name: _axis([*front.responses[name], *(mark.simulated.get(name, math.nan) for mark in marks)])
        | {"name": name, "label": title(name)}
        for name in names
    }
    pairs = list(combinations(names, 2))[: max(3, len(names) - 1)]
    return [{"across": axes[across], "up": axes[up]} for across, up in pairs]
