"""The compiled kernel against a NumPy model that follows docs/model.md."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from numpy_laws import DRAG_REYNOLDS, LAMINAR_BELOW, TURBULENT_ABOVE, short_bearing
from numpy_model import AXIAL_ROWS, ROLLER_ROWS, SHARED_STATES, NumpyModel
from scipy.integrate import solve_ivp

from bearinglab.dynamics.duty import duty_table
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator, evaluate
from bearinglab.dynamics.kernel.arrays import OUTPUTS, Out, Probe, roller_rows
from bearinglab.dynamics.model import build_model

INNER_GUIDED = {"cage.guidance": "inner", "cage.land_diameter_mm": 38}
ROLLER_GUIDED = {"cage.guidance": "roller", "cage.land_diameter_mm": 47}
THIN_FLOOD = {"lubricant.oil_fraction": 1, "lubricant.temperature_C": 200}
CASES = {
    "chen": {},
    "planar, chen's law": {"simulation.slices": 1, "contact.law": "chen"},
    "inner-guided, misaligned": INNER_GUIDED
    | {"bearing.flanges": "inner", "bearing.profile": "crowned", "operation.misalignment_mrad": 2},
    "roller-guided, no flanges": ROLLER_GUIDED
    | {"bearing.flanges": "none", "bearing.profile": "logarithmic", "simulation.slices": 3},
    "co-rotating, unbalanced": {
        "operation.outer_speed_rpm": 9000,
        "operation.misalignment_mrad": -1,
        "cage.unbalance_g_mm": 3,
        "bearing.flanges": "inner",
        "bearing.rollers": 13,
    },
    "counter-rotating, ceramic": INNER_GUIDED
    | {
        "operation.outer_speed_rpm": -20000,
        "cage.unbalance_g_mm": 1,
        "bearing.roller_material": "silicon_nitride",
        "bearing.rollers": 4,
    },
    "backwards, polymer, preloaded": ROLLER_GUIDED
    | {
        "operation.inner_speed_rpm": -12000,
        "cage.material": "peek",
        "cage.unbalance_g_mm": 2,
        "clearance.radial_mm": -0.005,
        "contact.law": "chen",
    },
    "run-up, fluctuation": {
        "operation.outer_speed_rpm": 3000,
        "operation.run_up_s": 0.05,
        "operation.start_speed_pct": 30,
        "operation.speed_fluctuation_pct": 20,
        "operation.fluctuation_Hz": 35,
    },
    "18 rollers, no two coefficients alike": {
        "bearing.rollers": 18,
        "bearing.roller_diameter_mm": 6,
        "bearing.effective_length_mm": 8,
        "bearing.flange_height_mm": 1.7,
        "bearing.profile": "crowned",
        "bearing.crown_drop_um": 7,
        "bearing.crown_flat_fraction": 0.3,
        "cage.material": "brass",
        "cage.land_diameter_mm": 47,
        "cage.roughness_um": 2.5,
        "cage.pocket_friction": 0.04,
        "cage.land_friction": 0.09,
        "contact.flange_friction": 0.12,
        "contact.damping_s_m": 4,
        "lubricant.name": "ISO VG 68",
        "lubricant.conductivity_W_mK": 0.2,
        "lubricant.traction_b_s_m": 0.3,
        "lubricant.traction_c_s_m": 2.5,
        "lubricant.traction_d": 0.05,
        "lubricant.rolling_resistance_factor": 0.6,
        "operation.carried_mass_kg": 2,
        "operation.ring_damping_ratio": 0.2,
    },
    "lobed, scattered, rigid cage": {
        "bearing.outer_lobes": 3,
        "bearing.outer_lobe_um": 8,
        "bearing.outer_lobe_angle_deg": 25,
        "bearing.roller_scatter_um": 3,
        "cage.pocket_scatter_um": 40,
        "cage.flexible": False,
        "lubricant.traction_factor": 0.7,
        "operation.outer_speed_rpm": 3000,
        "operation.run_up_s": 0.05,
        "operation.speed_fluctuation_pct": 20,
        "operation.fluctuation_Hz": 35,
    },
    "crawl, hot polyamide, misplaced pockets": {
        "operation.inner_speed_rpm": 60,
        "lubricant.temperature_C": 130,
        "cage.material": "polyamide",
        "cage.pocket_pitch_error_um": 300,
        "contact.asperity_friction": 0.14,
    },
    "mixed film": {"operation.inner_speed_rpm": 6000, "bearing.roughness_um": 0.08},
    "NJ, misaligned, on a mixed film": {
        "bearing.design": "NJ",
        "bearing.roughness_um": 1.2,
        "operation.axial_load_N": 300,
        "operation.misalignment_mrad": 0.3,
        "operation.outer_speed_rpm": -2000,
    },
    "NF, heavy, unbalanced rotor": INNER_GUIDED
    | {
        "bearing.design": "NF",
        "operation.axial_load_N": 100,
        "operation.gravity_m_s2": 900,
        "operation.gravity_angle_deg": 130,
        "operation.rotor_unbalance_g_mm": 80,
        "cage.unbalance_g_mm": 3,
    },
    "NUP, lobed, through an event": {
        "bearing.design": "NUP",
        "bearing.outer_lobes": 2,
        "bearing.outer_lobe_um": 6,
        "operation.rotor_unbalance_g_mm": 50,
        "operation.speed_fluctuation_pct": 10,
        "operation.inner_speed_rpm": 24000,
        "operation.event": {
            "time_s": [0, 0.02, 0.05, 0.05, 0.08],
            "inner_speed_rpm": [24000, 9000, -7000, -7000, 3000],
            "outer_speed_rpm": [0, 2000, 500, 500, -800],
            "radial_load_N": [1300, -400, 900, 2000, 100],
            "direction_deg": [0, 70, 70, -120, 400],
            "axial_load_N": [0, 300, -200, 100, 0],
        },
    },
    "no mist": {"lubricant.oil_fraction": 0},
    "creeping flow": {"lubricant.oil_fraction": 0.002, "lubricant.temperature_C": -10},
    "flooded": {"lubricant.oil_fraction": 1},
    "transitional": THIN_FLOOD | {"operation.inner_speed_rpm": 12000},
    "turbulent": THIN_FLOOD | {"operation.inner_speed_rpm": 180000},
    "transitional at the cage": THIN_FLOOD | {"operation.inner_speed_rpm": 24000},
}


@pytest.fixture(scope="module")
def full(chen):
    return chen.with_values({"simulation.full_model": True})


def as_written(case):
    """Without the lag on a gripped roller, which is mass scaling: the energy audit tests that."""
    model = build_model(case)
    duty = duty_table(model.p, case.operation, event_begins=0.0)
    return replace(model, p=model.p._replace(spin_lag=0.0, orbit_lag=0.0), duty=duty)


def random_state(plain, rng):
    """A time, and a state near rolling in which some of each kind of contact are closed and some open."""
    case, R, R_p, Z = plain.case, plain.R, plain.R_p, plain.Z
    clearance = case.clearance

    def spread(size, count=Z):
        return size * rng.uniform(-1, 1, count)

    t = rng.uniform(0, 0.1)
    inner, outer = plain.ring_speeds(t)
    w_c = (inner * (R_p - R) + outer * (R_p + R)) / (2 * R_p)
    spin = (outer * (R_p + R) - inner * (R_p - R)) / (2 * R)
    # Slip runs from the traction curve's linear part to gross skidding, and the orbit down to a crawl.
    slip = 10 ** rng.uniform(-4, 0)
    if rng.random() < 0.3:
        w_c = outer + (w_c - outer) * 10 ** rng.uniform(-2, 0)
    phi = rng.uniform(-np.pi, np.pi)
    play = 1e-3 * abs(clearance.radial_mm) / 4 + 5e-6
    G = spread(plain.C, 2) + plain.u * np.array([np.cos(phi), np.sin(phi)])
    shared = [
        spread(2 * play, 2),
        spread(0.05, 2),
        G,
        spread(0.5, 2),
        [phi, w_c],
        spread(3e-3, 2),
        spread(20, 2),
    ]
    rollers = [
        spread(play),
        spread(0.3),
        spread(0.6e-3 * clearance.pocket_mm / R_p),
        w_c * (1 + spread(slip)),
        spin * (1 + spread(slip)),
        spread(2e-3),
        spread(1e-3 * clearance.end_mm / plain.half_chord),
        spread(50),
        spread(50),
    ]
    if plain.axial:
        end = 1e-3 * clearance.end_mm
        # Skew both within and beyond the reach of a roller's domed end.
        rollers[6] *= 10 ** rng.uniform(-1, 0, Z)
        rollers += [spread(0.7 * end), spread(0.3), spread(1.3 * end, 1), spread(0.05, 1)]
    return t, np.concatenate(shared + rollers)


@pytest.fixture(scope="module")
def samples(full):
    """From the name of a case to its NumPy model, and that model's loads at 40 random times and states."""

    @cache
    def of(name):
        plain, rng = NumpyModel(full.with_values(CASES[name])), np.random.default_rng(0)
        states = [random_state(plain, rng) for _ in range(40)]
        return plain, [(t, y, plain.loads(t, y)) for t, y in states]

    return of


def rows(y, rollers=10):
    """Each plane vector, scalar and row of rollers of a state or its derivative, by name."""
    ends = [2, 4, 6, 8, 9, 10, 12, *range(SHARED_STATES, len(y) - 1, rollers)]
    names = ("c", "c'", "G", "G'", "phi", "w_c", "b", "b'", *ROLLER_ROWS, *AXIAL_ROWS, "c_z and its rate")
    return dict(zip(names, np.split(y, ends), strict=False))


def assert_close(actual, expected, what):
    assert np.abs(actual - expected).max() <= 1e-7 * np.abs(expected).max(), what


@pytest.mark.parametrize("name", CASES)
def test_random_states_give_the_same_rates_and_outputs(samples, name):
    plain, states = samples(name)
    case, model = plain.case, as_written(plain.case)
    for t, y, loads in states:
        dy, out = evaluate(model, t, y)
        actual = rows(dy, plain.Z)
        for row, expected in rows(plain.rates(t, y, loads), plain.Z).items():
            assert_close(actual[row], expected, f"rate of {row}")
        assert_close(out[Out.SHAFT_POWER], loads.shaft_power, "shaft power")
        probes = roller_rows(out, plain.Z, OUTPUTS)
        assert_allclose(probes[Probe.POCKET_FORCE], loads.pocket_force, rtol=1e-7)
        for row, side in enumerate(("inner", "outer")):
            assert_allclose(probes[Probe.INNER_SMEARING + row], loads.smearing[side], rtol=1e-7, atol=1e-9)
            faces = [force for place, force in loads.contact.items() if place.startswith(f"{side} face")]
            corner = loads.contact["flange"] / 2 if side == case.bearing.flanges else 0
            on_end = corner + np.max([np.zeros(plain.Z), *faces], axis=0)
            assert_allclose(probes[Probe.INNER_FLANGE_LOAD + row], on_end, rtol=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_random_states_open_and_close_every_contact(samples, name):
    plain, states = samples(name)
    case, contacts = plain.case, [loads.contact for *_, loads in states]
    places = ["inner", "outer", "pocket"]
    places += ["land"] * (case.cage.guidance != "roller") + ["flange"] * (case.bearing.flanges != "none")
    places += [place for place in contacts[0] if "face" in place]
    for place in places:
        closed = np.array([contact[place] > 0 for contact in contacts])
        assert not closed.all(), place
        # Every wall of a pocket, and each of the two lands, counts on its own.
        assert closed.any(axis=(0, 2) if place == "pocket" else 0).all(), place


def test_random_states_reach_every_regime_of_drag_and_churning(samples):
    found = []
    for plain, states in map(samples, CASES):
        if plain.rho_m:
            found += [loads.reynolds for *_, loads in states]
    churning = [LAMINAR_BELOW, TURBULENT_ABOVE]
    for body, edges in {"drag": DRAG_REYNOLDS, "roller": churning, "cage": churning}.items():
        reynolds = np.hstack([each[body] for each in found])
        assert set(np.digitize(reynolds, edges)) == set(range(len(edges) + 1)), body


@pytest.mark.parametrize("eps", [0, 0.5, 0.98])
@pytest.mark.parametrize("S", [1, -1, 1j, 0.6 - 0.8j, -0.3 + 2j])
def test_closed_form_of_the_land_film_is_its_integral(eps, S):
    """Both models use the closed form, so their agreement cannot vouch for it."""
    nodes, weights = np.polynomial.legendre.leggauss(150)
    k = np.exp(1j * (np.angle(S) + np.pi / 2 * nodes))
    integral = np.pi / 2 * weights @ ((S * k.conj()).real * k / (1 - eps * k.real) ** 3)
    assert short_bearing(eps, complex(S)) == pytest.approx(integral, rel=1e-8)


def test_a_pocket_impact_follows_the_same_trajectory(full):
    model, plain = as_written(full), NumpyModel(full)
    y0 = initial_state(model, 0)
    # Throw the cage at the rollers, so as not to wait for an impact.
    rows(y0)["w_c"][:] += 150
    rows(y0)["G'"][:] = 1.0, 0.5
    end, tolerance = 1e-4, 1e-4

    integrator = Integrator(model, y0.copy(), tolerance)
    integrator.advance(end)
    path = solve_ivp(plain.rates, (0, end), y0, "RK45", rtol=1e-13, atol=model.error_limits(tolerance))

    assert path.success
    pocket = np.array([plain.loads(t, y).contact["pocket"] for t, y in zip(path.t, path.y.T, strict=True)])
    bounced = (pocket[0] == 0) & (pocket.max(axis=0) > 10) & (pocket[-1] == 0)
    assert bounced.any()
    error = integrator.work.y - path.y[:, -1]
    rows(error)["phi"][:] = np.angle(np.exp(1j * rows(error)["phi"]))
    # 2 nm and 0.2 mm/s. The gap is the two integrators' own error, and shrinks with the tolerance.
    assert np.abs(error / model.error_limits(1.0)).max() < 2
