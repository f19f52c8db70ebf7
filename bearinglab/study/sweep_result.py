"""A sweep with what is read from it: its means, the least load against skidding, and its warnings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from bearinglab._json import json_data
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage
from bearinglab.errors import InputError
from bearinglab.runs.runner import Runner
from bearinglab.study.inputs import sweep_inputs
from bearinglab.study.limits import SLIP
from bearinglab.study.responses import IN_SERVICE, LIFE, check_responses
from bearinglab.study.skidding import least_load
from bearinglab.study.sweep import run_sweep
from bearinglab.study.variants import LOAD, describe

_USUAL = (SLIP, "impact_force_N", "whirl_deviation_ratio", "power_loss_W")


@dataclass(frozen=True, eq=False)
class Sweep:
    """`data` is the dataset of `run_sweep`. `least_load` is None unless the load was swept."""

    data: xr.Dataset
    responses: tuple[str, ...]
    least_load: xr.Dataset | None
    inputs: Usage

    @property
    def keys(self) -> tuple[str, ...]:
        """The keys that were swept."""
        return tuple(map(str, self.data["status"].dims[:-1]))

    @property
    def means(self) -> xr.Dataset:
        """Of the chosen responses, over the replicates."""
        return self.data[list(self.responses)].mean("replicate", keep_attrs=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """How many runs failed, did not settle or warned, with the first of each kind."""
        ok, settled = self.data["status"].values == "ok", self.data["settled"].values
        kinds = (
            ("No result came from", ~ok, "reason"),
            ("The cage had not settled in", ok & ~settled, "warnings"),
            ("sweep.csv has a warning for", settled & (self.data["warnings"].values != ""), "warnings"),
        )
        return tuple(
            f"{opening} {self._first(runs, column)}" for opening, runs, column in kinds if runs.any()
        )

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab sweep --json`."""
        fields = {
            "grid": {key: self.data[key].values.tolist() for key in self.keys},
            "responses": {name: values.values.tolist() for name, values in self.means.items()},
            "least_load": None if self.least_load is None else rows_of(self.least_load),
            **self.inputs.as_dict(),
            "warnings": list(self.warnings),
        }
        return json_data(fields)

    def _first(self, runs: np.ndarray, column: str) -> str:
        run = self.data.isel(dict(zip(self.data["status"].dims, np.argwhere(runs)[0], strict=True)))
        point = {key: run[key].item() for key in self.keys}
        return f"{runs.sum()} of {runs.size} runs. The first, at {describe(point)}: {run[column].item()}"


def sweep_case(
    case: Case,
    grid: Mapping[str, Iterable[Any]],
    runner: Runner | None = None,
    *,
    responses: Sequence[str] = (),
    replicates: int = 1,
    slip_limit_pct: float = 2.0,
    all_points: bool = False,
) -> Sweep:
    """Simulate a case over a grid of its keys, as `bearinglab sweep` does.

    Parameters
    ----------
    case : Case
    grid : mapping
        For each dotted key, its values, in the unit that the key ends in.
    runner : Runner, optional
        Makes and stores the runs. By default the dynamic model runs on all cores, and nothing is stored.
    responses : sequence of str
        The responses to show. By default slip, impact force, whirl and power. With a heat balance, also such as
        `oil_C` and `running_radial_mm`.
    replicates : int
        Runs of each point.
    slip_limit_pct : float
        Cage slip above this, in %, counts as skidding.
    all_points : bool
        Whether to run each combination at each of the case's operating points, with the same parts.

    Returns
    -------
    Sweep
        Every run, and the least load against skidding if operation.radial_load_N was swept.
    """
    runner = runner or Runner()
    simulated = runner.simulator.responses
    shown = tuple(dict.fromkeys(responses or [name for name in _USUAL if name in simulated] or simulated))
    of_heat: list[str] = []
    if case.thermal.balance and not runner.simulator.name:
        of_heat = [
            name for name in IN_SERVICE if name != "running_guide_mm" or case.cage.guidance != "roller"
        ]
        shown = shown if responses else (*shown, "oil_C", "running_radial_mm")
    check_responses(shown, [*simulated, *of_heat], "--response")
    if not 0 < slip_limit_pct < 100:
        raise InputError(f"--slip-limit-pct: must be between 0 and 100, not {slip_limit_pct:g}.")
    data = run_sweep(case, grid, runner, replicates=replicates, life=LIFE in shown, all_points=all_points)
    least = least_load(data, slip_limit_pct) if data.sizes.get(LOAD, 0) > 1 and SLIP in data else None
    axes = {key: data[key].values.tolist() for key in map(str, data["status"].dims[:-1])}
    return Sweep(data, shown, least, sweep_inputs(case, axes, LIFE in shown, runner.simulator.name))


def rows_of(data: xr.Dataset) -> list[dict[str, Any]]:
    """A row for each point of the grid."""
    if not data.dims:
        return [{str(name): values.item() for name, values in data.items()}]
    order = next(iter(data.values())).dims
    return data.to_dataframe(dim_order=order).reset_index().to_dict("records")
