"""The simulated power loss of catalogue bearings beside Palmgren's and SKF's formulas.

Run: python benchmarks/losses.py [CATALOGUE.csv] [--fit]

The file has a row for each bearing, with the columns designation, d_mm, D_mm, B_mm, C0_N and reference_rpm, and
roller_diameter_mm and pitch_diameter_mm where they are known. The table is for its second, fourth, ... rows.
`--fit` fits `dynamics.lubrication.FITTED` to the other rows instead. Without a file, ten envelopes of ISO 15 are used.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize
from scipy.special import logsumexp

from bearinglab.bearing import Case, rate
from bearinglab.bearing.friction import reference_speed
from bearinglab.case.lubricant import Lubricant
from bearinglab.dynamics import Run, lubrication, simulate_all

# A small and a large bearing of each series.
ENVELOPES = {
    "NU1005": (25, 47, 12),
    "NU1024": (120, 180, 28),
    "NU204": (20, 47, 14),
    "NU217": (85, 150, 28),
    "NU309": (45, 100, 25),
    "NU320": (100, 215, 47),
    "NU2209": (45, 85, 23),
    "NU2220": (100, 180, 46),
    "NU2305": (25, 62, 24),
    "NU2312": (60, 130, 46),
}
# Speed over the reference speed, viscosity in mm2/s, and load over C0: the corners, and then the middle.
CONDITIONS = [*product((0.5, 1.5), (6, 80), (0.02, 0.15)), (1.0, 20, 0.05)]
LEAST, MOST = 0.8, 1.4
# In the fit only. The corners hardly touch the asperities, so they leave the loss at a crawl free.
CRAWL, MOST_AT_A_CRAWL = (0.03, 6, 0.15), 3.0


def bearings(path: str | None) -> list[tuple[dict, float, float]]:
    """The [bearing] table, C0 and the reference speed of each."""
    if path is None:
        tables = [
            {"name": name, "bore_mm": d, "outer_diameter_mm": D, "width_mm": B}
            for name, (d, D, B) in ENVELOPES.items()
        ]
        cases = [Case.from_dict({"bearing": table}) for table in tables]
        capacities = [rate(case).static_capacity_N for case in cases]
        speeds = [
            reference_speed(case.bearing.series, *size, c0)
            for case, size, c0 in zip(cases, ENVELOPES.values(), capacities, strict=True)
        ]
        return list(zip(tables, capacities, speeds, strict=True))
    keys = {"designation": "name", "d_mm": "bore_mm", "D_mm": "outer_diameter_mm", "B_mm": "width_mm"}
    keys |= {"C0_N": "static_capacity_N"} | {key: key for key in ("roller_diameter_mm", "pitch_diameter_mm")}
    return [
        (
            {key: row[column] for column, key in keys.items() if column in row},
            row["C0_N"],
            row["reference_rpm"],
        )
        for row in pd.read_csv(path).to_dict("records")
    ]


def case_at(
    bearing: tuple[dict, float, float], condition: tuple[float, float, float], **simulation: float
) -> Case:
    (table, capacity, reference), (speed, viscosity, load) = bearing, condition
    name = "ISO VG 32" if viscosity < 30 else "ISO VG 150"
    celsius = brentq(
        lambda t: 1e6 * Lubricant(name=name, temperature_C=t).kinematic_viscosity - viscosity, 0, 150
    )
    return Case.from_dict(
        {
            "bearing": table,
            "lubricant": {"name": name, "temperature_C": celsius},
            "operation": {"inner_speed_rpm": speed * reference, "radial_load_N": load * capacity},
            "simulation": simulation,
        }
    )


def powers(cases: list[Case]) -> pd.DataFrame:
    rows = []
    for run in simulate_all(cases):
        assert isinstance(run, Run), run
        rows.append(
            {
                "simulated": run.responses["power_loss_W"],
                **run.estimates_W,
                "slip_pct": run.responses["cage_slip_pct"],
            }
        )
    table = pd.DataFrame(rows)
    makers = table[["palmgren", "skf"]]
    return table.assign(
        over_lower=table.simulated / makers.min(axis=1), over_higher=table.simulated / makers.max(axis=1)
    )


def fit(chosen: list[tuple[dict, float, float]]) -> None:
    """Bring every bearing as far inside the bands as it goes, by linear steps in logarithms."""
    cases = [case_at(*pair, settle_revolutions=6, revolutions=12) for pair in product(chosen, CONDITIONS[:8])]
    crawling = [case_at(bearing, CRAWL, settle_revolutions=0.2, revolutions=0.3) for bearing in chosen]

    def excess(logarithms: np.ndarray) -> np.ndarray:
        lubrication.FITTED = tuple(np.exp(logarithms))
        table = powers(cases)
        slow = powers(crawling).over_higher / MOST_AT_A_CRAWL
        return np.log([*(LEAST / table.over_lower), *(table.over_higher / MOST), *slow])

    x = np.log(lubrication.FITTED)
    for reach in (0.6, 0.3, 0.15, 0.0):
        now = excess(x)
        print(
            f"FITTED = {np.round(np.exp(x), 4).tolist()}: the worst is {np.expm1(now.max()):+.1%} outside the band"
        )
        if reach:
            # Wide steps, as each run has a little noise. The few worst count, and not the very worst alone.
            slopes = np.transpose([(excess(x + step) - now) / 0.3 for step in 0.3 * np.eye(3)])
            x += minimize(
                lambda step, now=now, slopes=slopes: logsumexp(30 * (now + slopes @ step)),
                np.zeros(3),
                bounds=[(-reach, reach)] * 3,
            ).x


def show(chosen: list[tuple[dict, float, float]]) -> None:
    pairs = list(product(chosen, CONDITIONS))
    table = powers([case_at(*pair, precision_pct=10) for pair in pairs])
    labels = [(bearing[0]["name"], *condition) for bearing, condition in pairs]
    table.index = pd.MultiIndex.from_tuples(labels, names=["bearing", "speed", "mm2/s", "load"])
    print(table.to_string(float_format="{:.4g}".format))
    inside = (table.over_lower >= LEAST) & (table.over_higher <= MOST)
    print(
        f"{inside.sum()} of {len(table)} lie between {LEAST} times the lower and {MOST} times the higher formula. "
        f"Least over the lower: {table.over_lower.min():.2f}. Most over the higher: {table.over_higher.max():.2f}."
    )


if __name__ == "__main__":
    file = next((word for word in sys.argv[1:] if word != "--fit"), None)
    if "--fit" in sys.argv:
        fit(bearings(file)[::2])
    else:
        show(bearings(file)[1::2] if file else bearings(None))
