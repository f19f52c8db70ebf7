"""The rollers and pockets of one bearing, which the seed draws from their scatter."""

import math

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.kernel.arrays import Array, Part


def draw_parts(case: Case) -> Array:
    """A row for each `Part`."""
    count = case.bearing.rollers
    # A stream of its own, so that the start does not depend on the parts.
    draws = np.random.default_rng([case.simulation.seed, 1]).random((3, count))
    # Evenly distributed, with exactly the given range, and the nominal size as their mean.
    spread = (draws - draws.mean(axis=1, keepdims=True)) / np.ptp(draws, axis=1, keepdims=True)
    diameters, widths = (
        1e-6 * case.bearing.roller_scatter_um * spread[0],
        1e-6 * case.cage.pocket_scatter_um * spread[1],
    )
    misplaced = 2e-3 * case.cage.pocket_pitch_error_um / case.bearing.pitch_diameter_mm * spread[2]

    parts, angles = np.empty((len(Part), count)), 2 * math.pi * np.arange(count) / count + misplaced
    parts[Part.NUMBER] = np.arange(count) + 1
    parts[[Part.COS, Part.SIN]] = np.cos(angles), np.sin(angles)
    on_wave = case.bearing.outer_lobes * angles
    parts[[Part.LOBE_COS, Part.LOBE_SIN]] = np.cos(on_wave), np.sin(on_wave)
    parts[[Part.OVERSIZE, Part.POCKET_SLACK]] = diameters / 2, (widths - diameters) / 2
    return parts
