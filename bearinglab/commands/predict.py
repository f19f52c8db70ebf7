"""The `predict` command: a fit at new points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bearinglab._json import json_data
from bearinglab.commands.factor_columns import factor_value, read_points
from bearinglab.commands.names import among, find_keys
from bearinglab.doe import Factor
from bearinglab.doe.factors import named_columns
from bearinglab.errors import ComputationError, InputError
from bearinglab.files.fits import load_fits
from bearinglab.files.tables.reader import DataTable, read_table
from bearinglab.surrogate import Surface
from bearinglab.surrogate.predictions import far_from_any, prediction_table, predictions

NamedPoint = Mapping[str, float | str]


@dataclass(frozen=True)
class Predictions:
    """Every response at each point. `x` holds one point in each row, in natural units."""

    surfaces: Mapping[str, Surface]
    x: np.ndarray
    level: float
    runs: int
    responses: list[dict[str, dict[str, Any]]]
    far_from_runs: np.ndarray
    warnings: tuple[str, ...]

    def points(self) -> list[dict[str, Any]]:
        """For each point: its `factors`, its `responses`, and whether it is `far_from_runs`."""
        columns = named_columns(next(iter(self.surfaces.values())).factors, self.x)
        settings = zip(*columns.values(), strict=True)
        return [
            {"factors": dict(zip(columns, point, strict=True)), "responses": responses, "far_from_runs": far}
            for point, responses, far in zip(settings, self.responses, self.far_from_runs, strict=True)
        ]

    def table(self) -> pd.DataFrame:
        """One row for each point, with the responses and their intervals."""
        return prediction_table(self.surfaces, self.x, self.level, self.runs)

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab predict`."""
        return json_data(
            {"level": self.level, "runs": self.runs, "predictions": self.points(), "warnings": self.warnings}
        )


def predict_points(
    fit: str | Path | Mapping[str, Surface],
    points: str | Path | DataTable | Sequence[NamedPoint],
    *,
    level: float = 0.95,
    runs: int = 1,
) -> Predictions:
    """Predict every response of a fit, with intervals, as `bearinglab predict` does.

    Parameters
    ----------
    fit : path or mapping of Surface
        A saved fit, or the `surfaces` of `fit_table`.
    points : path, DataTable or sequence of mapping
        A table with a column for each factor, or for each point a value by factor. Values are in the units of
        the fitted table, and the level of a category is given by its name.
    level : float
        The probability of the intervals, between 0 and 1.
    runs : int
        The prediction interval is for the mean of this many new runs.

    Returns
    -------
    Predictions
        Has `points()` and `table()`, in the units of the fitted table, `warnings` and `as_dict()`.
    """
    surfaces = fit if isinstance(fit, Mapping) else load_fits(fit)
    factors = next(iter(surfaces.values())).factors
    if isinstance(points, str | Path):
        points = read_table(points)
    if isinstance(points, DataTable):
        x, warnings = read_points(points, factors), list(points.warnings)
    elif points:
        x, warnings = np.array([_point(point, factors) for point in points]), []
    else:
        raise InputError("points: is empty. Give at least one point.")
    with np.errstate(all="ignore"):
        finite = np.isfinite([[s.predict(x), s.leverage(x)] for s in surfaces.values()]).all(axis=(0, 1))
    if not finite.all():
        raise ComputationError(
            f"Point {finite.argmin() + 1} is too far from the runs to predict. Check its units."
        )
    responses, far = predictions(surfaces, x, level, runs), far_from_any(surfaces, x)
    if far.any():
        warnings.append(
            f"{far.sum()} of {len(x)} points lie far from the runs; the first is point {far.argmax() + 1}."
        )
    return Predictions(surfaces, x, level, runs, responses, far, tuple(warnings))


def _point(point: NamedPoint, factors: Sequence[Factor]) -> list[float]:
    names = [factor.name for factor in factors]
    values = find_keys("--at", point, among(names, "factors"))
    if missing := [name for name in names if name not in values]:
        given = ",".join(f"{name}={value}" for name, value in point.items())
        raise InputError(f"--at {given}: needs a value for {', '.join(missing)} too, after a comma.")
    return [factor_value("--at", factor, values[factor.name]) for factor in factors]
