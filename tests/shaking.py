"""Synthetic accelerometer records, from the kinematics in Harris and the impact model of McFadden and Smith."""

import numpy as np
from scipy.signal import lfilter

RATE = 25_600
BEARING = {"rollers": 13, "roller_diameter_mm": 11, "pitch_diameter_mm": 62}


def rolling_rpm(shaft_rpm, outer_rpm=0.0, bearing=BEARING):
    gamma = bearing["roller_diameter_mm"] / bearing["pitch_diameter_mm"]
    return (shaft_rpm * (1 - gamma) + outer_rpm * (1 + gamma)) / 2


def shaking(
    defect, shaft_rpm, cage_rpm, *, seed=0, samples=3 * RATE, noise=1.0, outer_rpm=0.0, bearing=BEARING
):
    """Times and samples. A defect on the "outer" or "inner" raceway, a "roller" or None rings a resonance.

    The shaft is out of balance, the mains hum, and `noise` is a multiple of the ringing's RMS.
    """
    rng, time = np.random.default_rng(seed), np.arange(samples) / RATE
    shaft, cage, outer = shaft_rpm / 60, cage_rpm / 60, outer_rpm / 60
    signal = noise * rng.normal(size=samples)
    for frequency, size in ((shaft, 0.5), (2 * shaft, 0.25), (3 * shaft, 0.1), (outer, 0.4), (50, 0.2)):
        signal += size * np.sin(2 * np.pi * (frequency * time + rng.random()))
    if defect is None:
        return time, signal
    spin = (cage - outer) * (bearing["pitch_diameter_mm"] / bearing["roller_diameter_mm"] + 1)
    beat, travel = {
        "outer": (bearing["rollers"] * (cage - outer), outer),
        "inner": (bearing["rollers"] * (shaft - cage), shaft),
        "roller": (2 * spin, cage),
    }[defect]
    hits = np.arange(1, int(time[-1] * abs(beat)) - 1)
    hits = (hits + rng.normal(0, 0.01, len(hits))) / abs(beat)
    blows = np.zeros(samples)
    blows[np.rint(hits * RATE).astype(int)] = np.maximum(0.3 + np.cos(2 * np.pi * travel * hits), 0)
    ringing = _rung(blows, rng.uniform(2500, 8000))
    return time, signal + ringing / ringing.std()


def noise(seed):
    """Times and a second of noise: by turns white, drifting, ringing and spiky."""
    rng = np.random.default_rng(seed)
    white = rng.normal(size=RATE)
    kinds = (white, white.cumsum(), _rung(white, rng.uniform(100, 3000)), rng.standard_t(3, RATE))
    return np.arange(RATE) / RATE, kinds[seed % 4]


def _rung(blows, frequency):
    pole = np.exp(2 * np.pi * frequency / RATE * (1j - 0.04))
    return lfilter([1], [1, -2 * pole.real, abs(pole) ** 2], blows)
