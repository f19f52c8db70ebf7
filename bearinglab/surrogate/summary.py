"""Everything known of a surface as plain data, and its findings in words."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from bearinglab.doe.factors import point_text
from bearinglab.surrogate.canonical import StationaryPoint, stationary_point, stationary_points
from bearinglab.surrogate.diagnostics import box_cox, cautions, diagnose
from bearinglab.surrogate.surface import Surface

_POWERS = {
    0.5: "its square root",
    -0.5: "one over its square root",
    -1.0: "its reciprocal",
    2.0: "its square",
}


def summarize(surface: Surface) -> dict[str, Any]:
    """What `fit --json` prints for one response, and what its report shows."""
    level, power, found = stationary_point(surface), box_cox(surface), diagnose(surface)
    figures = (
        "model", "log", "r2", "r2_adjusted", "r2_predicted", "press", "residual_std", "pure_error_std",
        "coefficients_coded", "standard_errors_coded", "coefficients_natural", "block_effects",
        "variance_shares_pct",
    )  # fmt: skip
    lack, curvature, fit = surface.lack_of_fit, surface.curvature, surface.tested_fit
    return {
        "runs": len(surface.y),
        **{name: getattr(surface, name) for name in figures},
        "lack_of_fit": {
            "f": lack.f,
            "p": lack.p,
            "df": lack.df,
            "pure_error_df": fit.residual.df - lack.df,
        },
        "curvature": curvature
        and {"f": curvature.f, "p": curvature.p, "centre_less_corners": fit.coefficients[-1]},
        "anova": [asdict(row) for row in surface.anova],
        "equation_coded": surface.equation(coded=True),
        "equation_natural": surface.equation(),
        "stationary_point": level and level.point,
        "stationary_kind": level and level.kind,
        "stationary_response": level and level.response,
        "stationary_inside": level and level.inside,
        "eigenvalues": level and level.eigenvalues,
        "stationary_points": [asdict(point) for point in stationary_points(surface)],
        "box_cox": power and asdict(power),
        "diagnostics": vars(found),
        "warnings": cautions(surface),
    }


def findings(surface: Surface, summary: dict[str, Any]) -> list[str]:
    """Sentences on curvature, lack of fit, stationary points, the factors' shares, influence and Box-Cox."""
    level = [_stationary(StationaryPoint(**point)) for point in summary["stationary_points"]]
    sentences = (
        _curvature(summary),
        _lack_of_fit(surface),
        *(level or [_not_stationary(surface)]),
        _shares(summary),
        _influence(summary),
        _power(summary),
    )
    return [sentence for sentence in sentences if sentence]


def _curvature(summary: dict[str, Any]) -> str:
    if not summary["curvature"]:
        return ""
    f, p, rise = summary["curvature"].values()
    side = "above" if rise > 0 else "below"
    scale = " on the log scale" if summary["log"] else ""
    gap = f"The centre runs lie {abs(rise):.4g} {side} the corners' mean{scale}."
    if not math.isfinite(p):
        return f"Curvature untested: no scatter is left to test it against. {gap}"
    return f"Curvature: F = {f:.4g}, p = {p:.3g}, {'' if p < 0.05 else 'not '}significant at 5 %. {gap}"


def _lack_of_fit(surface: Surface) -> str:
    row = surface.lack_of_fit
    if math.isfinite(row.p):
        return f"Lack of fit: F = {row.f:.5g}, p = {row.p:.3g}, {'' if row.p < 0.05 else 'not '}significant at 5 %."
    if not surface.residual_std > 0:
        reason = "the fit is exact"
    elif row.df == surface.tested_fit.residual.df:
        reason = "no run is repeated"
    elif not row.df:
        reason = "there are only as many distinct points as coefficients"
    else:
        reason = "the replicates are identical"
    return f"Lack of fit undefined: {reason}."


def _stationary(found: StationaryPoint) -> str:
    where = f"where it is {found.response:.6g}" if found.inside else "outside the runs, so not to be trusted"
    return f"Stationary point: a {found.kind} at {point_text(found.point)}, {where}."


def _not_stationary(surface: Surface) -> str:
    unsought = any(f.levels for f in surface.factors) or any(len(term) > 2 for term in surface.terms)
    return "" if unsought else "The surface has no stationary point."


def _shares(summary: dict[str, Any]) -> str:
    shares = sorted(summary["variance_shares_pct"].items(), key=lambda item: -item[1])
    if math.isnan(shares[0][1]):
        return ""
    return f"Share of the surface's variance: {', '.join(f'{name} {share:.1f} %' for name, share in shares)}."


def _influence(summary: dict[str, Any]) -> str:
    found = summary["diagnostics"]
    if np.isnan(found["studentized"]).all():
        return ""
    return (
        f"Largest studentized residual {np.nanmax(np.abs(found['studentized'])):.3g}, "
        f"leverage {found['leverage'].max():.3g}, Cook's distance {np.nanmax(found['cooks_distance']):.3g}."
    )


def _power(summary: dict[str, Any]) -> str:
    if not summary["box_cox"]:
        return ""
    best, (low, high), suggested = summary["box_cox"].values()
    if summary["log"] and low <= 0 <= high:
        advice = "the log suits it"
    elif suggested == 1:
        advice = "no transformation is needed"
    elif suggested == 0:
        advice = "try fitting its log"
    else:
        advice = f"try a column of {_POWERS.get(suggested, f'its power {suggested:g}')}"
    return f"Box-Cox: power {best:g} (95 % interval {low:g} to {high:g}, within -3 to 3); {advice}."
