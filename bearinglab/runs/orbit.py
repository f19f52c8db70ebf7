"""The end of a run's history, cut down to what a study keeps for its pictures."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import xarray as xr

Orbit = dict[str, list[float] | list[list[float]]]

_PATH = ("time_s", "cage_x_mm", "cage_y_mm")
_PATH_SAMPLES = 2560
_FRAMES = ("cage_angle_deg", "ring_x_um", "ring_y_um", "roller_angle_deg", "inner_load_N", "pocket_force_N")
_POCKETS = "pocket_angles"
# Five revolutions, and fewer of a bearing with very many rollers.
MOST_FRAMES, _MOST_ROLLER_FRAMES = 640, 32_000


def orbit_of(history: "xr.Dataset") -> Orbit:
    """The cage centre's path, and for its last samples all else that an animation shows."""
    frames = min(MOST_FRAMES, _MOST_ROLLER_FRAMES // history.sizes.get("roller", 1))
    path = {name: history[name].values[-_PATH_SAMPLES:].tolist() for name in _PATH}
    if _POCKETS in history:
        path[_POCKETS] = history[_POCKETS].values.tolist()
    return path | {
        name: history[name].values[-frames:].astype(float).round(5).tolist()
        for name in _FRAMES
        if name in history
    }


def orbit_dataset(orbit: Orbit) -> "xr.Dataset":
    """The path runs over `time_s`, the pockets' places over `roller`, and the rest over `frame`: the last times."""
    # Loaded late: a run without a history does not wait for xarray.
    import xarray as xr

    variables = {}
    for name, values in orbit.items():
        if name in _PATH:
            variables[name] = xr.Variable("time_s", np.array(values, dtype=float))
        elif name == _POCKETS:
            variables[name] = xr.Variable("roller", np.array(values, dtype=float), {"units": "rad"})
        else:
            array = np.array(values, dtype=np.float32)
            variables[name] = xr.Variable(("frame", "roller")[: array.ndim], array)
    return xr.Dataset(variables)
