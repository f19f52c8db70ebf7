"""The least load that avoids skidding, read from a sweep over load."""

import numpy as np
import xarray as xr

from bearinglab.errors import InputError
from bearinglab.study.variants import LOAD


def least_load(sweep: xr.Dataset, slip_limit_pct: float = 2.0) -> xr.Dataset:
    """For each combination of the sweep's other keys, the load from which cage slip stays within the limit.

    Parameters
    ----------
    sweep : xarray.Dataset
        From `run_sweep`, over operation.radial_load_N and any other keys.
    slip_limit_pct : float
        Cage slip above this, in %, counts as skidding.

    Returns
    -------
    xarray.Dataset
        In N: `skids_at_N` is the highest swept load that skids, `rolls_at_N` the next one, and `least_load_N` lies
        between them, linear in slip and in the log of load. What the swept loads do not bracket is NaN.
    """
    if LOAD not in sweep.dims:
        raise InputError(f"The least load needs a sweep over {LOAD}.")
    if not 0 < slip_limit_pct < 100:
        raise InputError(f"The slip limit must be between 0 and 100 %, not {slip_limit_pct:g}.")
    slip = abs(sweep["cage_slip_pct"]).mean("replicate").sortby(LOAD)
    found = xr.apply_ufunc(
        lambda values: _crossing(slip[LOAD].values, values, slip_limit_pct),
        slip,
        input_core_dims=[[LOAD]],
        output_core_dims=[[], [], []],
        vectorize=True,
        keep_attrs=False,
    )
    names = ("least_load_N", "skids_at_N", "rolls_at_N")
    return xr.Dataset(dict(zip(names, found, strict=True)), attrs={"slip_limit_pct": slip_limit_pct})


def _crossing(loads: np.ndarray, slip: np.ndarray, limit: float) -> tuple[float, float, float]:
    loads, slip = loads[np.isfinite(slip)], slip[np.isfinite(slip)]
    skidding = np.flatnonzero(slip > limit)
    if not skidding.size:
        return np.nan, np.nan, loads[0] if loads.size else np.nan
    last = skidding[-1]
    if last == len(loads) - 1:
        return np.nan, loads[last], np.nan
    low, high = loads[last : last + 2]
    share = (slip[last] - limit) / (slip[last] - slip[last + 1])
    return low * (high / low) ** share if low > 0 else share * high, low, high
