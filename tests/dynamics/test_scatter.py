"""Rollers and pockets that differ within one bearing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearinglab.dynamics import simulate
from bearinglab.dynamics.cage_bars import bar_of, fatigue_safety
from bearinglab.dynamics.kernel.arrays import Part
from bearinglab.dynamics.scatter import draw_parts
from bearinglab.files import load_case
from bearinglab.study.bounds import clearance_bounds
from bearinglab.tolerance import TolerancePlan


@given(seed=st.integers(0, 2**40), rollers=st.floats(0, 20), pockets=st.floats(0, 50))
def test_the_parts_span_their_scatter_around_the_nominal_size(chen, seed, rollers, pockets):
    changes = {
        "simulation.seed": seed,
        "bearing.roller_scatter_um": rollers,
        "cage.pocket_scatter_um": pockets,
    }
    parts = draw_parts(chen.with_values(changes))
    diameters = 2e6 * parts[Part.OVERSIZE]
    widths = 2e6 * parts[Part.POCKET_SLACK] + diameters
    assert (np.ptp(diameters), np.ptp(widths)) == pytest.approx((rollers, pockets), abs=1e-9)
    assert (diameters.mean(), widths.mean()) == pytest.approx((0, 0), abs=1e-9)


@given(seed=st.integers(0, 2**40), error=st.floats(0, 500))
def test_the_pockets_stand_off_their_places_by_the_pitch_error(chen, seed, error):
    parts = draw_parts(chen.with_values({"simulation.seed": seed, "cage.pocket_pitch_error_um": error}))
    places = (parts[Part.COS] + 1j * parts[Part.SIN]) * np.exp(-2j * np.pi * np.arange(10) / 10)
    errors = np.angle(places) * 43.5e3 / 2
    assert (np.ptp(errors), errors.mean()) == pytest.approx((error, 0), abs=1e-6)


def test_a_moulded_cage_is_less_accurate_and_needs_a_wider_pocket(chen):
    machined, moulded = (chen.with_values({"cage.material": name}) for name in ("brass", "polyamide"))
    # ISO 286: IT9 and IT11 at 43.5 mm; IT3, IT7 and IT10 at 9 mm.
    assert [case.cage.pocket_pitch_error_um for case in (machined, moulded)] == [62, 160]
    least = [clearance_bounds(case)["clearance.pocket_mm"].least for case in (machined, moulded)]
    assert least[0] >= 0.062 + 0.015 + 0.0025 and least[1] >= 0.160 + 0.058
    assert [TolerancePlan().assumed(case)["process.pocket_mm"] for case in (machined, moulded)] == [
        "IT7",
        "IT10",
    ]


@pytest.mark.parametrize("material", ["polyamide", "peek", "phenolic", "brass"])
def test_a_polymer_cage_softens_and_weakens_as_it_warms(chen, material):
    cases = [
        chen.with_values({"cage.material": material, "lubricant.temperature_C": t}) for t in (20, 100, 180)
    ]
    stiffness = [1 / bar_of(case).compliance for case in cases]
    safety = [fatigue_safety(case, 50, 1000) for case in cases]
    for cold, warm, hot in (stiffness, safety):
        assert cold == warm == hot if material == "brass" else cold > warm > hot
    assert cases[2].with_values({"cage.tensile_strength_MPa": 90}).cage.tensile_strength_MPa == 90


def test_scatter_raises_the_largest_roller_load(examples):
    case = load_case(examples / "nu215.toml", ["simulation.settle_revolutions=3", "simulation.revolutions=5"])
    perfect, usual, poor = (
        simulate(case.with_values({"bearing.roller_scatter_um": um})).responses["max_roller_load_N"]
        for um in (0, case.bearing.roller_scatter_um, 6)
    )
    assert 1.02 * perfect < usual < poor
