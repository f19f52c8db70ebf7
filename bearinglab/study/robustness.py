"""Whether each gain survives the uncertain inputs, and which of them it depends on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import chdtri, fdtrc

from bearinglab.study.estimates import ROUNDING, Change, sign
from bearinglab.study.plan import Plan
from bearinglab.study.sampling import in_pairs
from bearinglab.study.uncertain import is_by_ratio

# An input is named if it explains this share of how the gain varies.
_LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Robustness:
    """The least and most change over the uncertain inputs, and the inputs that decide whether it is a gain."""

    change_pct: tuple[float, float]
    verdict: Literal["holds", "depends", "no_gain"]
    depends_on: tuple[str, ...]


@dataclass(frozen=True)
class Spread:
    """One response's change at each sample of the uncertain inputs, in per cent of the baseline's there.

    `changes` are those `observed` less the seeds' noise, and `errors` are their standard errors. `shares`
    holds, for each input with a significant effect, the share of the variation that it explains.
    """

    inputs: pd.DataFrame = field(repr=False)
    observed: np.ndarray
    changes: np.ndarray
    errors: np.ndarray
    shares: dict[str, float]


def spreads(
    table: pd.DataFrame, plan: Plan, kind: str = "optimum", confirmed: pd.DataFrame | None = None
) -> dict[str, Spread]:
    """From the observations of the robustness stage. Empty if too few pairs of runs succeeded.

    The noise is taken as no more than that of the `confirmed` pairs. The few samples that were repeated may show
    far more, where a cage flips between two motions, and real losses would then be smoothed away.
    """
    before, after = in_pairs(table, kind)
    if before["pair"].nunique() < 4:
        return {}
    _, first, group = np.unique(before["pair"].to_numpy(), return_index=True, return_inverse=True)
    inputs = before.iloc[first].set_index("pair")[list(plan.uncertain)]
    coded = {key: _coded(inputs[key].to_numpy(), *ends) for key, ends in plan.uncertain.items()}
    counts, found = np.bincount(group), {}
    for name in plan.responses:
        old, new = before[name].to_numpy(), after[name].to_numpy()
        # In logarithms, one sample in which a response trebles does not drown the others.
        by_ratio = min(old.min(), new.min()) > 0
        each = np.log(new / old) if by_ratio else (new - old) / (np.abs(old).mean() or 1)
        means = np.bincount(group, each) / counts
        variance = _scatter(np.bincount(group, (each - means[group]) ** 2), counts - 1)
        if confirmed is not None:
            own, other = (rows[name].to_numpy() for rows in in_pairs(confirmed, kind))
            ratios = by_ratio and min(own.min(), other.min()) > 0
            paired = np.log(other / own) if ratios else (other - own) / (np.abs(old).mean() or 1)
            variance = min(variance, float(paired.var()))
        noise = variance / counts
        trend, leverage, shares = _explained(means, coded)
        freedom = len(means) - leverage.sum()
        # What neither the trend nor the noise explains is real, and each sample keeps its share of that.
        real = max(((means - trend) ** 2).sum() / freedom - noise.mean(), 0)
        kept = np.divide(real, real + noise, out=np.ones_like(noise), where=noise > 0)
        changes = trend + kept * (means - trend)
        errors = np.sqrt(kept * noise + (1 - kept**2) * noise.mean() * leverage)
        in_pct = 100 * (np.expm1([means, changes]) if by_ratio else np.array([means, changes]))
        found[name] = Spread(inputs, in_pct[0], in_pct[1], 100 * errors, shares)
    return found


def judge(
    found: Mapping[str, Spread], confirmed: Mapping[str, Change], plan: Plan, set_aside: Collection[str]
) -> dict[str, Robustness]:
    """A gain holds if it is one at every sample and at the case's own inputs."""
    verdicts = {}
    for name, spread in found.items():
        own, better = confirmed[name], -sign(plan.responses[name])
        changes = np.append(spread.changes, [] if own.change_pct is None else own.change_pct)
        ends = (float(changes.min()), float(changes.max()))
        somewhere = own.verdict == "better" or (better * spread.changes > 3 * spread.errors + 0.5).any()
        if name in set_aside or not somewhere:
            verdicts[name] = Robustness(ends, "no_gain", ())
        elif own.verdict == "better" and (better * changes > ROUNDING).all():
            verdicts[name] = Robustness(ends, "holds", ())
        else:
            named = [key for key, share in spread.shares.items() if share >= _LEAST_SHARE]
            verdicts[name] = Robustness(ends, "depends", tuple(named or list(spread.shares)[:1]))
    return verdicts


def worth_measuring(found: Mapping[str, Spread], verdicts: Mapping[str, Robustness]) -> str | None:
    """The input that moves the doubtful gains most; if none is doubtful, the one that moves the others most."""
    for verdict in ("depends", "holds"):
        moved: dict[str, float] = {}
        for name, spread in found.items():
            for key, share in spread.shares.items() if verdicts[name].verdict == verdict else ():
                moved[key] = moved.get(key, 0) + share * spread.changes.var()
        if moved:
            return max(moved, key=moved.__getitem__)
    return None


def _scatter(squares: np.ndarray, freedom: np.ndarray) -> float:
    """The variance of one pair of runs, from the samples that were repeated.

    Those are the extreme ones, where a cage may flip between two motions, so the median counts, not the mean.
    """
    repeated = freedom > 0
    return float(np.median(squares[repeated] / chdtri(freedom[repeated], 0.5))) if repeated.any() else 0.0


def _coded(values: np.ndarray, least: float, most: float) -> np.ndarray:
    if is_by_ratio(least, most):
        values, least, most = np.log(values), np.log(least), np.log(most)
    return (2 * values - least - most) / (most - least)


def _explained(
    y: np.ndarray, coded: Mapping[str, np.ndarray]
) -> tuple[np.ndarray, np.ndarray, dict[str, float]]:
    """Forward selection of each input's slope, bend or step. Returns the fit, its leverages and the shares.

    A step is tried at every place, as a cage changes its kind of motion abruptly.
    """
    shapes = [
        (key, np.column_stack(columns), tries)
        for key, u in coded.items()
        for columns, tries in (
            ([u], 1),
            ([u, u * u], 2),
            *(([u > cut], len(y)) for cut in np.unique(u)[1:-2][:: len(y) // 100 + 1]),
        )
    ]
    matrix, shares = np.ones((len(y), 1)), dict[str, float]()
    left = y - y.mean()
    total = float(left @ left)
    while left @ left > max(1e-6 * total, ROUNDING**2) and matrix.shape[1] < len(y) / 3:
        basis, tests = np.linalg.qr(matrix)[0], []
        for key, columns, tries in shapes:
            fresh = columns - basis @ (basis.T @ columns)
            if np.abs(fresh).max(axis=0).min() > 1e-9:
                rest = left - fresh @ np.linalg.lstsq(fresh, left)[0]
                used, freedom = columns.shape[1], len(y) - matrix.shape[1] - columns.shape[1]
                drop = max(float(left @ left - rest @ rest), 0)
                p = fdtrc(used, freedom, drop / used / max(rest @ rest / freedom, 1e-12 * total))
                tests.append((p * tries * len(coded), key, drop, columns, rest))
        if not tests or (best := min(tests, key=lambda test: test[0]))[0] > 0.05:
            break
        _, key, drop, columns, left = best
        matrix, shares[key] = np.hstack([matrix, columns]), shares.get(key, 0) + drop / total
    leverage = (np.linalg.qr(matrix)[0] ** 2).sum(axis=1)
    return y - left, leverage, dict(sorted(shares.items(), key=lambda item: -item[1]))
