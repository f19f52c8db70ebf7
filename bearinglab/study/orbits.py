"""The motion of the baseline and of the designs on offer, for the report."""

from collections.abc import Mapping, Sequence

import xarray as xr

from bearinglab.case.roller_case import Case
from bearinglab.case.service import clearance_names, clearances_of, with_running
from bearinglab.case.study import OperatingPoint
from bearinglab.runs.orbit import orbit_dataset
from bearinglab.study.logbook import Logbook
from bearinglab.study.rounds import Design
from bearinglab.study.sampling import shortening
from bearinglab.study.side_effects import confirming_runs, main_point
from bearinglab.study.variants import SEED, at_point, variant


def case_of_orbit(case: Case, design: Design, points: Sequence[OperatingPoint], orbit: xr.Dataset) -> Case:
    """The bearing as it ran for this orbit, to draw it."""
    changes = points[int(orbit.attrs["operating_point"])].changes()
    ran_with = {
        name: orbit.attrs[key]
        for name in clearance_names(case)
        if (key := f"running_{name}_mm") in orbit.attrs
    }
    return with_running(case.with_values(design.factors | changes), ran_with)


def orbits_of(book: Logbook, designs: Mapping[str, Design]) -> dict[str, xr.Dataset]:
    """One run of each design with its history, at the weightiest operating point, on a confirming run's seed."""
    points, place = book.plan.operating_points, main_point(book.plan)
    seeds = confirming_runs(book.runs, book.plan).groupby("kind")["seed"].first()
    cases = [
        at_point(
            variant(book.case, {**design.factors, **shortening(book.case), SEED: int(seeds[kind])}),
            points[place],
        )
        for kind, design in designs.items()
    ]
    orbits = {}
    for kind, case, record in zip(
        designs, cases, book.runner.records("Orbits", cases, orbit=True), strict=True
    ):
        if record.orbit:
            running = record.in_service.get("running_clearances_mm") or clearances_of(case)
            orbits[kind] = orbit_dataset(record.orbit).assign_attrs(
                operating_point=place,
                seed=int(seeds[kind]),
                **{f"running_{name}_mm": mm for name, mm in running.items()},
            )
    return orbits
