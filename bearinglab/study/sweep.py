"""Any keys of a case over a grid."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from bearinglab._version import __version__
from bearinglab.case.roller_case import Case
from bearinglab.case.service import as_running, clearances_of
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.runner import MOST_RUNS, Runner
from bearinglab.runs.store import Record
from bearinglab.study.all_points import listed_points
from bearinglab.study.inputs import sweep_inputs
from bearinglab.study.responses import LIFE, closed_forms, label, service_columns
from bearinglab.study.variants import POINT, SEED, at_point, describe, number_type, variant

FORMAT_VERSION = 1
MOST_KEYS = 12


def run_sweep(
    case: Case,
    grid: Mapping[str, Iterable[Any]],
    runner: Runner | None = None,
    *,
    replicates: int = 1,
    life: bool = False,
    all_points: bool = False,
) -> xr.Dataset:
    """Simulate every combination of the values that `grid` gives for each dotted key.

    Parameters
    ----------
    case : Case
    grid : mapping
        For each dotted key, its values, in the unit that the key ends in.
    runner : Runner, optional
        Makes and stores the runs. By default the dynamic model runs on all cores, and nothing is stored.
    replicates : int
        Runs of each point. They take the case's seed plus 0, 1, ...
    life : bool
        Whether to add the rating life, in h.
    all_points : bool
        Whether to run each combination at each operating point, along a further dimension `operating_point`.

    Returns
    -------
    xarray.Dataset
        With a dimension for each key, and `replicate`. A failed run has NaN responses, with its `status` and
        `reason`; any other has `settled` and `warnings`. A heat balance adds its temperatures, and any clearances
        that change in service add their running values.
    """
    runner = runner or Runner()
    axes = {key: _axis(case, key, values) for key, values in grid.items()}
    if all_points:
        axes[POINT] = _named_points(case, axes)
    shape = (*map(len, axes.values()), replicates)
    _check_size(axes, shape)
    total = math.prod(shape)
    columns = {name: np.full(total, np.nan) for name in runner.simulator.responses}
    if life:
        columns[LIFE] = np.full(total, np.nan)

    def column(name: str) -> np.ndarray:
        if name not in columns:
            columns[name] = np.full(total, np.nan)
        return columns[name]

    for index, point in enumerate(_points(axes)):
        for name, value in _check_point(case, point, columns).items():
            column(name)[index * replicates : (index + 1) * replicates] = value
    settled = np.zeros(total, dtype=bool)
    status, reason, warnings = (np.full(total, text, dtype=object) for text in ("ok", "", ""))

    def receive(index: int, record: Record) -> None:
        settled[index], warnings[index] = record.settled, " ".join(record.warnings)
        for name, value in (record.responses | service_columns(record.in_service)).items():
            column(name)[index] = value
        if not record.ok:
            status[index], reason[index] = record.status, record.reason

    runner.stream("Sweep", _cases(case, axes, replicates), total, receive)
    if not (status == "ok").any():
        raise ComputationError(f"Every run of the sweep failed. The first: {reason[0]}")
    dims = (*axes, "replicate")
    data = xr.Dataset(
        {name: (dims, values.reshape(shape), {"long_name": label(name)}) for name, values in columns.items()},
        coords={**axes, "replicate": np.arange(replicates)},
        attrs=_attributes(
            case, runner.simulator.version, sweep_inputs(case, axes, life, runner.simulator.name).assumed
        ),
    )
    notes = {"settled": settled, "status": status, "reason": reason, "warnings": warnings}
    data = data.assign({name: (dims, values.reshape(shape)) for name, values in notes.items()})
    return data.assign_coords(seed=data["replicate"] + (data[SEED] if SEED in axes else case.simulation.seed))


def _axis(case: Case, key: str, values: Iterable[Any]) -> list[Any]:
    kind = number_type(case, key)
    axis = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not axis:
        raise InputError(f"{key}: give at least one value to sweep.")
    for value in axis if kind else ():
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
            raise InputError(f"{key}: needs finite numbers, not {value!r}.")
        if kind is int and value != int(value):
            raise InputError(f"{key}: needs whole numbers, not {value:g}. List them, with commas between.")
    axis = list(map(kind or str, axis))
    value, times = Counter(axis).most_common(1)[0]
    if times > 1:
        raise InputError(f"{key}: {value} is given twice. To run a point again, ask for replicates.")
    return axis


def _check_size(axes: Mapping[str, Sequence[Any]], shape: tuple[int, ...]) -> None:
    if not 1 <= len(axes) <= MOST_KEYS:
        raise InputError(f"A sweep varies 1 to {MOST_KEYS} keys, not {len(axes)}.")
    if shape[-1] < 1:
        raise InputError(f"replicates: must be 1 or more, not {shape[-1]}.")
    if SEED in axes and shape[-1] > 1:
        raise InputError(f"{SEED}: replicates already vary the seed. Use one or the other.")
    if math.prod(shape) > MOST_RUNS:
        raise InputError(
            f"{', '.join(axes)}: the grid has {math.prod(shape):,} runs, and the limit is {MOST_RUNS:,}. "
            "Use fewer values or replicates."
        )


def _points(axes: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def _check_point(case: Case, point: Mapping[str, Any], responses: Iterable[str]) -> dict[str, float]:
    """The point's closed-form responses. Working them out first refuses an impossible point early."""
    try:
        there = _case_at(case, point)
        found = closed_forms(there, responses)
        if POINT in point and not there.thermal.balance:
            found |= service_columns({"running_clearances_mm": clearances_of(as_running(there))})
        return found
    except InputError as error:
        raise InputError(f"Nothing was run, as the point {describe(point)} is impossible.\n{error}") from None


def _cases(case: Case, axes: Mapping[str, Sequence[Any]], replicates: int) -> Iterator[Case]:
    for point in _points(axes):
        for replicate in range(replicates):
            yield _case_at(case, {SEED: case.simulation.seed + replicate} | point)


def _case_at(case: Case, point: Mapping[str, Any]) -> Case:
    design = variant(case, {key: value for key, value in point.items() if key != POINT})
    return at_point(design, listed_points(case)[point[POINT]]) if POINT in point else design


def _named_points(case: Case, swept: Iterable[str]) -> list[str]:
    points = listed_points(case)
    for name, point in points.items():
        if clash := point.changes().keys() & set(swept):
            raise InputError(f"{min(clash)}: is also set by the operating point {name}. Keep one of the two.")
    return list(points)


def _attributes(case: Case, model_version: str, assumed: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "kind": "bearinglab sweep",
        "format_version": FORMAT_VERSION,
        "bearinglab_version": __version__,
        "model_version": model_version,
        "case": json.dumps(case.given()),
        "assumed": json.dumps(assumed),
    }
