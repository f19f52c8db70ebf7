"""What the page's script needs to predict as `Surface` does, and the piece of HTML that holds it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy import stats

from bearinglab.doe import Region
from bearinglab.optimize import Front
from bearinglab.report.rendering import render
from bearinglab.surrogate import Surface

_MOST_DESIGNS = 500


@dataclass(frozen=True)
class Mark:
    """A design that was simulated: its factors, and the means of its responses."""

    name: str
    factors: Mapping[str, float]
    simulated: Mapping[str, float]


def explorer(
    fits: Sequence[tuple[Region, Mapping[str, Surface]]],
    front: Front,
    *,
    baseline: Mark,
    optimum: Mark | None = None,
    labels: Mapping[str, str],
    set_aside: Mapping[str, str] | None = None,
) -> Markup:
    """Sliders over one region at a time. They start at the optimum in the last, to which `front` belongs.

    `set_aside` says why a response is not to be read.
    """
    (last, surfaces), aside = fits[-1], set_aside or {}
    marks, names = [baseline, optimum] if optimum else [baseline], [factor.name for factor in last.factors]
    places = [[float(mark.factors[name]) for name in names] for mark in marks]
    designs = front.x[np.unique(np.linspace(0, len(front) - 1, min(len(front), _MOST_DESIGNS)).astype(int))]
    start = places[-1] if optimum else last.clip(places[0]).tolist()
    views = [
        _view(region, fit, region.clip([[f.centre for f in region.factors]])) for region, fit in fits[:-1]
    ]
    views.append(_view(last, surfaces, np.vstack([start, designs])))

    def view_of(place: list[float]) -> int | None:
        holding = [index for index, (region, _) in enumerate(fits) if region.contains(place)]
        return len(fits) - 1 if place == start else max(holding, default=None)

    data = {
        "factors": [{"name": name, "label": labels.get(name, name)} for name in names],
        "responses": [
            {
                "name": name,
                "label": labels.get(name, name),
                "aside": aside.get(name, ""),
                "atLeast": front.goals.at_least.get(name),
                "atMost": front.goals.at_most.get(name),
            }
            for name in surfaces
        ],
        "views": views,
        "marks": [
            {
                "name": mark.name,
                "x": place,
                "view": view_of(place),
                "simulated": [mark.simulated.get(name) for name in surfaces],
            }
            for mark, place in zip(marks, places, strict=True)
        ],
        "front": [[float(f"{value:.6g}") for value in design] for design in designs],
        "panels": _panels(surfaces, front.goals.objectives, aside, designs, marks),
    }
    return Markup(render("explorer/piece.html", data=data))


def _view(region: Region, surfaces: Mapping[str, Surface], shown: np.ndarray) -> dict[str, Any]:
    """One region with its surfaces. The sliders start at the first design of `shown`, and reach all of them."""
    reached, sample = np.vstack([region.lower, region.upper, shown]), np.vstack([region.sample(256), shown])
    return {
        "start": shown[0].tolist(),
        "spans": [{"low": column.min(), "high": column.max()} for column in reached.T],
        "region": {
            "lower": region.lower,
            "upper": region.upper,
            "coding": [(factor.centre, factor.half_range) for factor in region.factors],
            "radius": region.radius if math.isfinite(region.radius) else None,
        },
        "surfaces": [
            _polynomial(surface) | {"axis": _axis([surface(sample), *surface.confidence_interval(sample)])}
            for surface in surfaces.values()
        ],
    }


def _polynomial(surface: Surface) -> dict[str, Any]:
    """`spread` is scaled so that its quadratic form is the square of half the 95 % interval."""
    count = len(surface.terms)
    scale = stats.t.ppf(0.975, surface.residual_df) * surface.residual_std
    return {
        "coding": [(factor.centre, factor.half_range) for factor in surface.factors],
        "terms": [[int(index) for index in term] for term in surface.terms],
        "coefficients": list(surface.coefficients_coded.values()),
        "log": bool(surface.log),
        "spread": (scale**2 * surface.least_squares.covariance[:count, :count]).tolist()
        if math.isfinite(scale)
        else None,
    }


def _axis(values: ArrayLike) -> dict[str, Any]:
    """A range with a margin around the values, and round ticks within it."""
    finite = np.asarray(values)[np.isfinite(values)]
    low, high = float(finite.min()), float(finite.max())
    margin = max(0.06 * (high - low), 1e-6 * abs(high)) or 1.0
    low, high = low - margin, high + margin
    ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return {
        "low": low,
        "high": high,
        "ticks": [float(f"{tick:.10g}") for tick in ticks if low <= tick <= high],
    }


def _panels(
    surfaces: Mapping[str, Surface],
    objectives: Sequence[str],
    aside: Mapping[str, str],
    designs: np.ndarray,
    marks: Sequence[Mark],
) -> list[dict[str, Any]]:
    """Each pair of objectives, or of more than three the first against each other one."""
    shown = [name for name in objectives if name in surfaces and name not in aside]
    if len(shown) < 2 or not len(designs):
        return []
    axes = {
        name: _axis([*surfaces[name](designs), *(mark.simulated.get(name, math.nan) for mark in marks)])
        | {"response": list(surfaces).index(name)}
        for name in shown
    }
    pairs = list(combinations(shown, 2))[: max(3, len(shown) - 1)]
    return [{"across": axes[across], "up": axes[up]} for across, up in pairs]
