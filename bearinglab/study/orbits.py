"""The motion of the baseline and of the optimum, for the report."""

from collections.abc import Mapping

import xarray as xr

from bearinglab.runs.orbit import orbit_dataset
from bearinglab.study.logbook import Logbook
from bearinglab.study.rounds import Design
from bearinglab.study.side_effects import confirming_runs, main_point
from bearinglab.study.variants import SEED, variant


def orbits_of(book: Logbook, designs: Mapping[str, Design]) -> dict[str, xr.Dataset]:
    """One confirmation run of each design, at the weightiest operating point, made again for its history."""
    points, place = book.plan.operating_points, main_point(book.plan)
    seeds = confirming_runs(book.runs, book.plan).groupby("kind")["seed"].first()
    cases = [
        variant(book.case, design.factors | points[place].changes() | {SEED: int(seeds[kind])})
        for kind, design in designs.items()
    ]
    orbits = {}
    for kind, record in zip(designs, book.runner.records("Orbits", cases, orbit=True), strict=True):
        if record.orbit:
            orbits[kind] = orbit_dataset(record.orbit).assign_attrs(
                operating_point=place, seed=int(seeds[kind])
            )
    return orbits
