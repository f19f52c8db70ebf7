"""Each law against a closed form, a table or a numerical integral."""

import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy.special import gamma

from bearinglab.bearing.statics import static_loads
from bearinglab.dynamics import simulate
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator, evaluate
from bearinglab.dynamics.kernel.arrays import Body, Out, Roller, roller_rows
from bearinglab.dynamics.kernel.elementary import cos_sin, exp, log, ninth_root, power
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.kernel.packs import LANES, load, store
from bearinglab.dynamics.kernel.stepper import STAGES, stepper_for
from bearinglab.dynamics.model import build_model
from bearinglab.files.toml import load_case
from bearinglab.validation.checks.forces import FLOODED, IDEAL


def changed(case, **parameters):
    model = build_model(case.with_values(IDEAL))
    return replace(model, p=model.p._replace(**FLOODED | parameters))


@numba.njit(fastmath={"contract"})
def elementary(exponents, sizes, angles):
    out = np.empty((6, len(sizes)))
    for i in range(0, len(sizes), LANES):
        store(out[0], i, exp(load(exponents, i)))
        store(out[1], i, log(load(sizes, i)))
        store(out[2], i, ninth_root(load(sizes, i)))
        store(out[3], i, power(load(sizes, i), 0.78))
        cos, sin = cos_sin(load(angles, i))
        store(out[4], i, cos)
        store(out[5], i, sin)
    return out


def test_vector_functions_are_within_their_error_bound():
    random, count = np.random.default_rng(0), 200_000
    exponents, sizes = random.uniform(-200, 700, count), 10 ** random.uniform(-30, 100, count)
    angles = random.uniform(-0.8, 0.8, count)
    got = elementary(exponents, sizes, angles)
    assert abs(got[1] - np.log(sizes)).max() < 1e-10
    expected = [np.exp(exponents), sizes ** (1 / 9), sizes**0.78, np.cos(angles), np.sin(angles)]
    assert abs(np.delete(got, 1, axis=0) / expected - 1).max() < 1e-10


def test_integrator_is_of_fifth_order_and_its_error_estimate_of_fourth():
    @numba.njit
    def rates(t, y, speed, dy, out):
        for i in range(0, LANES, 2):
            dy[i], dy[i + 1] = y[i] * math.cos(speed * t), -2 * t * y[i + 1] ** 2

    step = stepper_for(rates)

    @numba.njit
    def march(steps):
        y, new, k, out = np.ones(LANES), np.ones(LANES), np.zeros((STAGES, LANES)), np.zeros((STAGES, 1))
        estimate = 0.0
        for i in range(steps):
            rates(2 * i / steps, y, 3.0, k[0], out[0])
            estimate += step(2 * i / steps, 2 / steps, y, (3.0,), np.ones(LANES), k, out, new)
            y, new = new, y
        return y[:2], estimate

    exact = np.array([math.exp(math.sin(6) / 3), 1 / 5])
    (coarse, coarse_estimate), (fine, fine_estimate) = march(100), march(200)
    assert np.log2(abs(coarse - exact) / abs(fine - exact)) == pytest.approx([5, 5], abs=0.25)
    assert math.log2(coarse_estimate / fine_estimate) == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("speed", [0.05, 0.5])
def test_one_impact_has_the_closed_form_peak_and_duration(chen, speed):
    model = changed(
        chen, load=0.0, damping=0.0, viscosity=0.0, mist_density=0.0, pocket_friction=0.0, land_side=0.0,
        traction_b=0.0, traction_d=0.0,
    )  # fmt: skip
    p, n = model.p, 10 / 9
    start = np.zeros(model.states)
    rollers = roller_rows(start, p.rollers)
    rollers[Roller.LEAD, 0] = (p.pocket_gap - 1e-7) / p.pitch_radius
    rollers[Roller.ORBIT_SPEED, 0] = speed / p.pitch_radius

    stiffness = 35948 * 2**n * 3.5 ** (8 / 9) * 1000**n  # ISO/TS 16281, from N and mm
    mass = 1 / (1 / p.roller_mass + 1 / p.cage_mass + p.pitch_radius**2 / p.cage_polar_inertia)
    depth = ((n + 1) * mass * speed**2 / (2 * stiffness)) ** (1 / (n + 1))
    duration = 2 * depth / speed * math.sqrt(math.pi) * gamma(1 + 1 / (n + 1)) / gamma(0.5 + 1 / (n + 1))

    integrator = Integrator(model, start)
    integrator.advance(2 * duration)
    assert integrator.work.extremes[Extreme.POCKET_FORCE] == pytest.approx(stiffness * depth**n, rel=0.01)

    fine, times = Integrator(model, start, 1e-3), np.linspace(0, 2 * duration, 1001)[1:]
    touching = sum(fine.advance(t) or fine.work.out[0, Out.STORED_ENERGY] > 0 for t in times)
    assert touching * times[0] == pytest.approx(duration, rel=0.005)
    assert fine.work.extremes[Extreme.POCKET_FORCE] == pytest.approx(stiffness * depth**n, rel=0.001)


def land_load(model, centre, velocity, cage_speed):
    y = np.zeros(model.states)
    y[[Body.CAGE_X, Body.CAGE_Y, Body.CAGE_VX, Body.CAGE_VY]] = [*centre, *velocity]
    y[Body.CAGE_SPEED] = cage_speed
    return evaluate(model, 0, y)[1][Out.CAGE_FX : Out.CAGE_TORQUE + 1]


@pytest.mark.parametrize("side", [1.0, -1.0])
@pytest.mark.parametrize("seed", range(6))
def test_land_force_matches_the_integrated_short_bearing_pressure(chen, side, seed):
    model = changed(chen, pocket_walls=0, land_side=side, outer_speed=-300.0)
    p, random = model.p, np.random.default_rng(seed)
    direction = random.uniform(0, 2 * math.pi)
    centre = random.uniform(0.05, 0.95) * p.land_gap * np.array([math.cos(direction), math.sin(direction)])
    velocity, cage_speed = random.normal(0, 0.05, 2), 1000.0
    ring_speed = p.outer_speed if side > 0 else p.inner_speed

    angle = np.linspace(0, 2 * math.pi, 20_000, endpoint=False)
    outward, along = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
    film = p.land_gap - side * centre @ outward
    opening = -side * (velocity @ outward + (cage_speed + ring_speed) / 2 * centre @ along)
    z = ((np.arange(200) + 0.5) / 200 - 0.5) * p.land_width
    pressure = np.maximum(np.outer(6 * p.viscosity * opening / film**3, z**2 - p.land_width**2 / 4), 0)
    area = 2 * math.pi * p.land_radius * p.land_width
    force = -side * 2 * area * (outward * pressure.mean(axis=1)).mean(axis=1)
    assert land_load(model, centre, velocity, cage_speed)[:2] == pytest.approx(
        force, abs=1e-4 * np.hypot(*force)
    )


def test_steady_whirl_gives_the_textbook_land_forces_and_petrov_torque(chen):
    model = changed(chen, pocket_walls=0, mist_density=0.0)
    p, e, whirl, cage_speed = model.p, 0.7, 200.0, 1000.0
    c, length, radius = p.land_gap, p.land_width, p.land_radius
    scale = 2 * p.viscosity * radius * (cage_speed - 2 * whirl) * length**3 / c**2
    expected = [-scale * e**2 / (1 - e**2) ** 2, scale * math.pi * e / (4 * (1 - e**2) ** 1.5)]
    assert land_load(model, (e * c, 0), (0, e * c * whirl), cage_speed)[:2] == pytest.approx(expected)
    petrov = 2 * 2 * math.pi * p.viscosity * radius**3 * length * cage_speed / c
    assert land_load(model, (0, 0), (0, 0), cage_speed) == pytest.approx([0, 0, -petrov])


@pytest.mark.parametrize(
    ("reynolds", "coefficient"), [(0.1, 60), (1, 10), (10, 3), (100, 1.8), (1e3, 1), (5e4, 1.2), (5e5, 0.3)]
)
def test_drag_follows_the_table(chen, reynolds, coefficient):
    speed = 20.0
    model = changed(chen, mist_fluidity=reynolds / (speed * 0.009), mist_density=10.0)
    y = np.zeros(model.states)
    # The mist turns half as fast as the cage.
    roller_rows(y, 10)[Roller.ORBIT_SPEED] = y[Body.CAGE_SPEED] = 2 * speed / model.p.pitch_radius
    expected = 10 * 0.5 * coefficient * 10.0 * 0.009 * 0.009 * speed**2 * 2 * speed
    assert evaluate(model, 0, y)[1][Out.DRAG] == pytest.approx(expected)


def test_rolling_resistance_has_its_rigid_and_elastic_limits(chen):
    def resistance(overlap, speed):
        model = changed(chen, raceway_gap=0.0, inlet_heating=0.0, outer_speed=2 * speed / 0.02625)
        p, y = model.p, np.zeros(model.states)
        roller_rows(y, 10)[Roller.RADIAL] = overlap
        radius = 1 / (1 / 0.0045 - 1 / 0.02625)
        scale = p.modulus * radius * 0.0035
        load = p.raceway_stiffness * p.slices * overlap ** (10 / 9) / scale
        return (
            evaluate(model, 0, y)[1][Out.ROLLING] / (20 * speed * scale),
            2 * p.viscosity * speed / p.modulus / radius,
            load,
        )

    f, u, w = resistance(1e-9, 30.0)
    assert f == pytest.approx(1.42 * math.sqrt(u * w), rel=1e-3)
    f, u, w = resistance(1e-5, 1.0)
    assert f == pytest.approx(1.47 * u**0.75, rel=1e-3)


@pytest.fixture
def slow_nu215(examples):
    return load_case(examples / "nu215.toml").with_values(
        {
            "bearing.effective_length_mm": 16,
            "bearing.roller_scatter_um": 0,
            "clearance.pocket_mm": 0.02,
            "operation.inner_speed_rpm": 120,
            "simulation.settle_revolutions": 0.05,
            "simulation.revolutions": 0.15,
        }
    )


def loads_with_a_roller_under_the_load(history):
    off = abs((history.roller_angle_deg + 180) % 360 - 180)
    at = off.argmin(...)
    loads = np.roll(history.inner_load_N[at["time_s"]], -int(at["roller"]))
    return loads[0], (loads[1] + loads[-1]) / 2, loads[2:-1].max()


def test_slow_running_gives_the_static_load_distribution(slow_nu215):
    run = simulate(slow_nu215, history=True)
    assert loads_with_a_roller_under_the_load(run.history) == pytest.approx((2206.8, 1486.3, 0), rel=0.005)
    # Hertz: p = sqrt(Q E' / (2 pi R L)) on the inner raceway, which is the more curved.
    hertz = math.sqrt(
        run.responses["max_roller_load_N"] * 228571 / (2 * math.pi * 16 / (1 / 7.5 + 1 / 44.25))
    )
    assert run.responses["max_contact_stress_MPa"] == pytest.approx(hertz, rel=0.03)


@pytest.mark.parametrize("profile", ["flat", "crowned", "logarithmic"])
def test_the_start_is_the_static_solution_when_misaligned(slow_nu215, profile):
    case = slow_nu215.with_values({"bearing.profile": profile, "operation.misalignment_mrad": 1})
    model, static = build_model(case), static_loads(case, slices=8)
    dy, out = evaluate(model, 0, initial_state(model, 0))
    inner, _, peak, *_ = roller_rows(out, 18, len(Out))
    assert inner == pytest.approx(static.loads, abs=0.005 * static.loads.max())
    assert peak.max() == pytest.approx(static.slice_loads.max(), rel=0.005)
    assert abs(dy[Body.RING_VX]) * model.p.ring_mass < 0.005 * model.p.load


def test_power_is_of_the_order_of_palmgrens_friction(examples):
    case = load_case(examples / "nu215.toml", ["simulation.settle_revolutions=4", "simulation.revolutions=4"])
    torque_Nmm = (
        2e-7 * (1e6 * case.lubricant.kinematic_viscosity * 3600) ** (2 / 3) * 103.5**3 + 3e-4 * 5000 * 103.5
    )
    assert 1 / 3 < simulate(case).responses["power_loss_W"] / (torque_Nmm / 1e3 * 3600 * math.pi / 30) < 3
