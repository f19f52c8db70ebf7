"""Accuracy and time of cage-speed --vibration: python benchmarks/vibration.py [PART ...] [RECORD.mat[=RPM] ...]

The parts are simulated, defects, neighbours, noise and scaling; all but the MAT files are synthetic. A MAT file
is a record of the MFPT data set's test rig, with its cage speed if that is known.
Each is also read in halves and with noise.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.io import wavfile

from bearinglab import ComputationError, load_case
from bearinglab.cli.common import print_table
from bearinglab.dynamics import simulate
from bearinglab.files.recordings.reader import read_recording
from bearinglab.validation import (
    CageSpeed,
    TraceLayout,
    VibrationSpeed,
    measure_cage_speed,
    measure_vibration,
)

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))
from shaking import BEARING, RATE, noise, rolling_rpm, shaking  # noqa: E402

MFPT = {"rollers": 8, "roller_diameter_mm": 5.969, "pitch_diameter_mm": 31.623, "shaft_speed_rpm": 1500}
# The example, its shaft speed, its load, and the scatter of its rollers.
SKIDDING = [
    *(("chen2022", 24_000, load, 1) for load in (230, 280, 340, 410)),
    *(("chen2022", 12_000, load, scatter) for load, scatter in ((130, 1), (180, 0), (220, 4))),
    *(("nu215", 3600, load, scatter) for load, scatter in ((300, 1), (400, 0), (600, 1))),
    ("aero-118", 8000, 1500, 1),
]


def attempt(times: ArrayLike, signal: ArrayLike, **bearing: Any) -> VibrationSpeed | None:
    try:
        return measure_vibration(times, signal, **bearing)
    except ComputationError:
        return None


def error_pct(result: CageSpeed | None, true_rpm: float) -> float | None:
    return 100 * (result.cage_speed_rpm / true_rpm - 1) if result and true_rpm else None


def noisy(signal: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    return signal + share * signal.std() * np.random.default_rng(seed).normal(size=len(signal))


def simulated() -> None:
    rows, shares = [], (0.3, 1, 2)
    for seed, (name, shaft, load, scatter) in enumerate(SKIDDING):
        case = load_case(ROOT / "examples" / f"{name}.toml").with_values(
            {"operation.inner_speed_rpm": shaft, "operation.radial_load_N": load, "simulation.seed": seed}
            | {
                "bearing.roller_scatter_um": scatter,
                "simulation.full_model": True,
                "simulation.revolutions": 150,
            }
        )
        run, geometry = simulate(case, history=True), {key: getattr(case.bearing, key) for key in BEARING}
        times, shaken = run.history["time_s"], run.history["ring_acceleration_m_s2"].to_numpy()
        results = [
            attempt(times, noisy(shaken, s, seed), shaft_speed_rpm=1.01 * shaft, **geometry) for s in shares
        ]
        errors = [error_pct(result, run.responses["cage_speed_rpm"]) for result in results]
        rows.append([name, shaft, load, run.responses["cage_slip_pct"], *errors])
    headings = ["simulated", "r/min", "N", "slip, %", *(f"error, %, noise x {share}" for share in shares)]
    print_table(headings, rows, digits=2)


def defects() -> None:
    """Random bearings and speeds. Half of the raceway defects are in bearings that skid by up to 70 %."""
    counts = Counter()
    for seed in range(150):
        rng, defect = np.random.default_rng(seed), ("outer", "inner", "roller")[seed % 3]
        rollers, nominal = int(rng.integers(7, 25)), rng.uniform(1200, 4000)
        diameter = rng.uniform(0.55, 0.85) * 60 * np.sin(np.pi / rollers)
        bearing = {"rollers": rollers, "roller_diameter_mm": diameter, "pitch_diameter_mm": 60}
        shaft = nominal * rng.uniform(0.985, 1.01)
        slip = rng.uniform(0, 0.01) if defect == "roller" or seed % 2 else rng.uniform(0.03, 0.7)
        cage = rolling_rpm(shaft, bearing=bearing) * (1 - slip)
        record = shaking(defect, shaft, cage, seed=seed, noise=rng.uniform(0.3, 2), bearing=bearing)
        result = attempt(*record, shaft_speed_rpm=nominal, **bearing)
        if result is None:
            counts["no number"] += 1
        elif abs(error_pct(result, cage)) < 0.25:
            counts["within 0.25 %"] += 1
            counts["of those, with a rival"] += bool(result.rivals_rpm)
            counts["of those, the 95 % interval holds"] += result.ci95_rpm[0] < cage < result.ci95_rpm[1]
        else:
            counts["wrong, with a warning" if result.warnings else "wrong, without a warning"] += 1
    print_table(["150 defective bearings", "count"], list(counts.items()))


def neighbours() -> None:
    """Two defective bearings on one shaft, of which the other is the louder."""
    counts = Counter()
    for seed in range(40):
        rng, pair = np.random.default_rng(seed), []
        for _ in range(2):
            rollers = int(rng.integers(7, 16))
            diameter = rng.uniform(0.55, 0.85) * 60 * np.sin(np.pi / rollers)
            pair.append({"rollers": rollers, "roller_diameter_mm": diameter, "pitch_diameter_mm": 60})
        shaft = rng.uniform(1500, 3000)
        cages = [rolling_rpm(shaft, bearing=bearing) * rng.uniform(0.992, 1) for bearing in pair]
        kinds = rng.choice(["outer", "inner", "roller"], 2)
        times, own = shaking(kinds[0], shaft, cages[0], seed=seed, noise=0.5, bearing=pair[0])
        other = shaking(kinds[1], shaft, cages[1], seed=seed + 99, noise=0.3, bearing=pair[1])[1]
        result = attempt(times, own + 1.5 * other, shaft_speed_rpm=1.005 * shaft, **pair[0])
        speeds = [result.cage_speed_rpm, *result.rivals_rpm] if result else []
        right = [abs(speed / cages[0] - 1) < 0.0025 for speed in speeds]
        counts[
            "no number" if not right else "right" if right[0] else "a rival" if any(right) else "wrong"
        ] += 1
    print_table(["40 bearings with a louder neighbour", "count"], list(counts.items()))


def noise_alone() -> None:
    numbers = sum(bool(attempt(*noise(seed), shaft_speed_rpm=3000, **BEARING)) for seed in range(1000))
    print(f"Noise alone gives a number in {numbers} of 1,000 records.\n")


def scaling() -> None:
    """From the file to the speed. The smallest size only loads the libraries."""
    seconds = {}
    for samples in (10**5, 10**6, 10**7):
        times, shaken = shaking("outer", 2962, 1100, samples=samples)
        pulses = noisy(1.0 * (times * 1100 / 60 % 1 < 0.05), 0.3)
        wave = noisy(np.sin(2 * np.pi * 1100 / 60 * times), 0.1)
        for kind, signal in (
            ("vibration.wav", shaken),
            ("vibration.csv", shaken),
            ("pulses.wav", pulses),
            ("wave.wav", wave),
        ):
            with tempfile.TemporaryDirectory() as folder:
                if (path := Path(folder, kind)).suffix == ".wav":
                    wavfile.write(path, RATE, signal.astype(np.float32))
                else:
                    pd.DataFrame({"time_s": times.round(8), "g": signal.round(4)}).to_csv(path, index=False)
                began = time.process_time()
                trace = TraceLayout().read(read_recording(path))
                if signal is shaken:
                    result = measure_vibration(trace.time_s, trace.signal, shaft_speed_rpm=3000, **BEARING)
                else:
                    result = measure_cage_speed(trace.time_s, trace.signal)
                seconds[kind, samples] = time.process_time() - began, error_pct(result, 1100)
    rows = [
        [kind, seconds[kind, 10**6][0], large, large / seconds[kind, 10**6][0], error]
        for (kind, samples), (large, error) in seconds.items()
        if samples == 10**7
    ]
    print_table(["processor time, s", "a million", "ten million", "ratio", "error, %"], rows, digits=3)


def real(arguments: list[str]) -> None:
    rows = []
    for argument in arguments:
        path, _, known = argument.partition("=")
        trace = TraceLayout().read(read_recording(path))
        times, signal, half = trace.time_s, trace.signal[:, 0], len(trace.time_s) // 2
        forms = {
            "whole": (times, signal),
            "first half": (times[:half], signal[:half]),
            "second half": (times[half:], signal[half:]),
            **{f"noise x {share}": (times, noisy(signal, share)) for share in (1, 3)},
        }
        for form, record in forms.items():
            result = attempt(*record, **MFPT)
            keys = ("cage_speed_rpm", "uncertainty_rpm", "shaft_speed_rpm", "shaft_uncertainty_rpm")
            figures = [getattr(result, key, None) for key in keys]
            rows.append([Path(path).name, form, *figures, error_pct(result, float(known or 0))])
    print_table(["record", "form", "cage, r/min", "+/-", "shaft, r/min", "+/-", "error, %"], rows, digits=5)


PARTS = {
    "simulated": simulated,
    "defects": defects,
    "neighbours": neighbours,
    "noise": noise_alone,
    "scaling": scaling,
}

if __name__ == "__main__":
    if records := [argument for argument in sys.argv[1:] if argument not in PARTS]:
        real(records)
    for name in [argument for argument in sys.argv[1:] or PARTS if argument in PARTS]:
        PARTS[name]()
