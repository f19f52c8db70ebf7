"""A study as files: study.nc holds all of it, and the others are for spreadsheets and other commands."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import TypeAdapter

from bearinglab._version import __version__
from bearinglab.case.roller_case import Case
from bearinglab.doe import Factor, Region
from bearinglab.errors import InputError
from bearinglab.files.damaged import shelve_if_damaged
from bearinglab.files.fits import save_fits
from bearinglab.files.output import check_writable
from bearinglab.files.spreadsheets import read_netcdf, write_csv, write_netcdf
from bearinglab.optimize import Front
from bearinglab.study.fronts import goals_of
from bearinglab.study.plan import Plan
from bearinglab.study.responses import LIFE
from bearinglab.study.result import Study
from bearinglab.study.rounds import Design, Round

FORMAT_VERSION = 3
FILES = ("study.nc", "runs.csv", "front.csv", "surfaces.json")
_KIND = "bearinglab study"


@dataclass(frozen=True)
class _Summary:
    """What is neither a run nor a design of the front. It is stored as JSON."""

    plan: Plan
    regions: tuple[Region, ...]
    baseline: Design
    optimum: Design
    rounds: tuple[Round, ...]
    assumed: dict[str, Any]
    set_aside: dict[str, str] = field(default_factory=dict)
    bounded_by: dict[str, str] = field(default_factory=dict)
    alternatives: tuple[Design, ...] = ()
    first_answer: Design | None = None


_SUMMARY = TypeAdapter(_Summary)


def save_study(study: Study, folder: str | Path) -> None:
    """Store a study.

    Parameters
    ----------
    study : Study
    folder : path
        Gets study.nc, runs.csv, front.csv, and surfaces.json for `predict` and `optimize`.

    Returns
    -------
    None
    """
    netcdf, runs, front, surfaces = (Path(folder) / name for name in FILES)
    shelve_if_damaged(netcdf, open_study)
    check_writable(netcdf, runs, front, surfaces)
    designs = study.front.table()
    write_netcdf(netcdf, _tree(study))
    write_csv(runs, study.runs)
    chosen = (study.front.x == list(study.optimum.factors.values())).all(axis=1)
    write_csv(front, designs.assign(chosen=chosen))
    save_fits(surfaces, study.surfaces)


def open_study(folder: str | Path) -> Study:
    """Read a stored study. Nothing is simulated, so it may come from any release or simulator.

    Parameters
    ----------
    folder : path
        The study's folder, or its study.nc.

    Returns
    -------
    Study
    """
    path = Path(folder) if Path(folder).is_file() else Path(folder) / FILES[0]
    if not path.is_file():
        raise InputError(f"{path}: not found. Give the folder that `bearinglab study --out` wrote.")
    tree = read_netcdf(path)
    version = tree.attrs.get("format_version")
    if tree.attrs.get("kind") != _KIND or not isinstance(version, int | np.integer):
        raise InputError(
            f"{path}: is not a stored study. Give the folder that `bearinglab study --out` wrote."
        )
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this release reads up to {FORMAT_VERSION}. Upgrade bearinglab."
        )
    try:
        return _study(tree)
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(f"{path}: is damaged: {error}. Run the study again.") from None


def _tree(study: Study) -> xr.DataTree:
    summary = _Summary(
        plan=study.plan,
        regions=(*study.earlier_regions, study.region),
        baseline=study.baseline,
        optimum=study.optimum,
        rounds=study.rounds,
        assumed=dict(study.assumed),
        set_aside=dict(study.set_aside),
        bounded_by=dict(study.bounded_by),
        alternatives=study.alternatives,
        first_answer=study.first_answer,
    )
    attributes = {
        "kind": _KIND,
        "format_version": FORMAT_VERSION,
        "bearinglab_version": __version__,
        "model_version": study.model_version,
        "seed": study.case.simulation.seed,
        "case": json.dumps(study.case.given()),
        "inputs": json.dumps(study.case.inputs()),
        "summary": _SUMMARY.dump_json(summary).decode(),
    }
    groups = {
        "/": _dataset(study.runs, "run").assign_attrs(attributes),
        "front": _dataset(study.front.table(), "design").assign_attrs(seed=study.front.seed),
    }
    return xr.DataTree.from_dict(groups | {f"{kind}_orbit": orbit for kind, orbit in study.orbits.items()})


def _dataset(table: pd.DataFrame, dimension: str) -> xr.Dataset:
    return xr.Dataset({name: (dimension, column.to_numpy()) for name, column in table.items()})


def _study(tree: xr.DataTree) -> Study:
    stored = json.loads(tree.attrs["summary"])
    summary = _SUMMARY.validate_python(stored if "regions" in stored else _from_version_1(stored))
    plan, front = summary.plan, tree.children["front"].to_dataset()
    *earlier, region = summary.regions
    goals = goals_of(plan, with_life=LIFE in front)
    return Study(
        case=Case.as_run(json.loads(tree.attrs["case"]), json.loads(tree.attrs["inputs"])),
        region=region,
        baseline=summary.baseline,
        optimum=summary.optimum,
        front=Front(
            tuple(region.factors),
            goals,
            np.column_stack([front[key].values for key in plan.factors]),
            {name: front[name].values for name in goals.objectives},
            int(front.attrs["seed"]),
        ),
        runs=pd.DataFrame({name: column.values for name, column in tree.data_vars.items()}),
        orbits={
            name.removesuffix("_orbit"): node.to_dataset()
            for name, node in tree.children.items()
            if name.endswith("_orbit")
        },
        assumed=summary.assumed,
        model_version=str(tree.attrs["model_version"]),
        plan=plan,
        rounds=summary.rounds,
        earlier_regions=tuple(earlier),
        set_aside=summary.set_aside,
        bounded_by=summary.bounded_by,
        alternatives=summary.alternatives,
        first_answer=summary.first_answer,
    )


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Such a study had one region, on the first levels."""
    factors = [Factor(key, *levels) for key, levels in stored["plan"]["factors"].items()]
    return stored | {"regions": [Region(factors, stored["lower"], stored["upper"], stored["radius"])]}
