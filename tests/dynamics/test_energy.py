"""Conservation laws: a wrong sign or a missing reaction in any force breaks one of them."""

from dataclasses import replace

import numpy as np
import pytest

from bearinglab.dynamics import simulate
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator, evaluate
from bearinglab.dynamics.kernel.arrays import LOSSES, Body, Out, Roller, roller_rows
from bearinglab.dynamics.model import build_model

INNER = {"cage.guidance": "inner", "cage.land_diameter_mm": 38, "bearing.flanges": "inner"}
CONDITIONS = {
    "outer-guided": {},
    "inner-guided": INNER,
    "roller-guided": {"cage.guidance": "roller"},
    "both rings turning": {"operation.outer_speed_rpm": 9000},
    "counter-rotating": {"operation.outer_speed_rpm": -12000},
    "outer ring alone": {"operation.inner_speed_rpm": 0, "operation.outer_speed_rpm": 20000},
    "misaligned": INNER | {"operation.misalignment_mrad": 3, "bearing.profile": "logarithmic"},
    "skidding": {"operation.radial_load_N": 25},
    "unloaded": {"operation.radial_load_N": 0},
    "preloaded": {"clearance.radial_mm": -0.01, "bearing.profile": "crowned"},
    "unbalanced": {"cage.unbalance_g_mm": 20},
    "hybrid": {"bearing.roller_material": "silicon_nitride", "cage.material": "peek"},
    "lobed, scattered": {
        "bearing.outer_lobes": 3,
        "bearing.outer_lobe_um": 30,
        "bearing.roller_scatter_um": 4,
        "cage.pocket_scatter_um": 10,
        "lubricant.flow_l_min": 2,
    },
    "rigid cage, fixed traction": {"cage.flexible": False, "lubricant.traction_d": 0.03},
    "mixed film, misplaced pockets": {"bearing.roughness_um": 0.4, "cage.pocket_pitch_error_um": 400},
    "thrust": {"bearing.design": "NJ", "operation.axial_load_N": 400, "operation.misalignment_mrad": 0.5},
    "thrust the other way, gravity, unbalanced rotor": {
        "bearing.design": "NUP",
        "operation.axial_load_N": -200,
        "operation.gravity_m_s2": 500,
        "operation.gravity_angle_deg": 70,
        "operation.rotor_unbalance_g_mm": 100,
        "cage.unbalance_g_mm": 5,
    },
    "run-up": {
        "operation.run_up_s": 0.02,
        "operation.speed_fluctuation_pct": 10,
        "operation.fluctuation_Hz": 200,
    },
}
FULL = {"simulation.full_model": True}
conditions = pytest.mark.parametrize("changes", CONDITIONS.values(), ids=CONDITIONS)


def shaken(model, seed):
    """A state in which rollers press on pockets and flanges, and the cage on its lands."""
    p, random = model.p, np.random.default_rng(seed)
    y = initial_state(model, seed) + model.error_limits(1) * random.normal(0, 1000, model.states)
    rollers = roller_rows(y, p.rollers)
    rollers[Roller.LEAD] = random.uniform(-1.05, 1.05, p.rollers) * p.pocket_gap / p.pitch_radius
    rollers[Roller.SKEW] = random.uniform(-1.3, 1.3, p.rollers) * p.flange_gap / p.flange_half_chord
    rollers[Roller.SKEW, 0] = 1.3 * p.flange_gap / p.flange_half_chord
    rollers[Roller.LEAD, 0] = 1.02 * p.pocket_gap / p.wall_cos / p.pitch_radius
    y[[Body.CAGE_X, Body.CAGE_Y]] = y[[Body.RING_X, Body.RING_Y]] * (p.land_side < 0)
    y[Body.CAGE_X] += p.cage_unbalance + p.land_gap
    return y


@conditions
@pytest.mark.parametrize("full", [False, True])
def test_work_in_equals_losses_plus_stored_energy(chen, changes, full):
    lengths = {"simulation.settle_revolutions": 0, "simulation.revolutions": 12}
    run = simulate(chen.with_values(changes | lengths | {"simulation.full_model": full}))
    assert abs(run.responses["energy_residual_pct"]) < 0.1
    assert sum(run.power_by_source_W.values()) == pytest.approx(run.responses["power_loss_W"])


@conditions
def test_no_source_gains_energy(chen, changes):
    """On the integrals themselves: `power_by_source_W` shows nothing below zero.

    The steps are fine, since a skidding bearing's contact damping is as small as the default's error of quadrature.
    """
    model = build_model(chen.with_values(changes | FULL))
    integrator = Integrator(model, initial_state(model, 0), 0.1)
    integrator.advance(12 * model.period)
    assert integrator.work.integrals[Out.CONTACT_DAMPING] > 0
    assert integrator.work.integrals[list(LOSSES)].min() >= 0


@conditions
@pytest.mark.parametrize("full", [False, True])
def test_power_balances_at_every_instant(chen, changes, full):
    model = build_model(chen.with_values(changes | {"simulation.full_model": full}))

    def energy(y):
        return model.kinetic_energy(y) + evaluate(model, 0.001, y)[1][Out.STORED_ENERGY]

    for seed in range(5):
        y = shaken(model, seed)
        dy, out = evaluate(model, 0.001, y)
        assert out[Out.FLANGE] > 0
        assert out[Out.POCKET_FRICTION] > 0
        gained = (energy(y + 1e-10 * dy) - energy(y - 1e-10 * dy)) / 2e-10
        lost = out[list(LOSSES)].sum()
        assert out[Out.SHAFT_POWER] + out[Out.LOAD_POWER] - lost == pytest.approx(
            gained, abs=1e-6 * abs(lost) + 1e-4
        )


@pytest.mark.parametrize("guidance", ["outer-guided", "inner-guided", "roller-guided", "lobed, scattered"])
def test_every_force_has_its_reaction(chen, guidance):
    model = build_model(chen.with_values(CONDITIONS[guidance] | FULL))
    # The mist carries a torque to the outer ring, but no force.
    model = replace(model, p=model.p._replace(mist_density=0.0))
    p, y = model.p, shaken(model, 1)
    dy, out = evaluate(model, 0, y)
    state, rate = roller_rows(y, p.rollers), roller_rows(dy, p.rollers)
    radius, orbit = p.pitch_radius + state[Roller.RADIAL], state[Roller.ORBIT_SPEED]
    polar = (
        rate[Roller.RADIAL_SPEED]
        - radius * orbit**2
        + 1j * (radius * rate[Roller.ORBIT_SPEED] + 2 * state[Roller.RADIAL_SPEED] * orbit)
    )
    on_rollers = p.roller_mass * (polar * np.exp(1j * (model.pocket_angles + state[Roller.LEAD]))).sum()
    on_others = sum(complex(*out[slot : slot + 2]) for slot in (Out.INNER_FX, Out.OUTER_FX, Out.CAGE_FX))
    assert abs(on_rollers + on_others) < 1e-4 * abs(on_rollers)

    # Angular momentum about the bearing's axis, with the share that an inclined body's wobble carries.
    lean, lean_rate = (state[row] + 1j * state[row + 1] for row in (Roller.TILT, Roller.TILT_RATE))
    gyroscopic = p.roller_polar_inertia * state[Roller.SPIN] - p.roller_transverse_inertia * orbit
    moment = p.roller_transverse_inertia * (rate[Roller.TILT_RATE] + 1j * rate[Roller.SKEW_RATE])
    moment -= 1j * gyroscopic * lean_rate
    torque = p.roller_mass * radius @ polar.imag + p.roller_polar_inertia * rate[Roller.SPIN].sum()
    torque += (lean.conj() @ moment).imag + out[[Out.INNER_TORQUE, Out.OUTER_TORQUE, Out.CAGE_TORQUE]].sum()
    for place, load in (
        (Body.RING_X, Out.INNER_FX),
        (Body.CAGE_X, Out.CAGE_FX),
        (Body.CAGE_TILT_X, Out.CAGE_MOMENT_X),
    ):
        torque += y[place] * out[load + 1] - y[place + 1] * out[load]
    assert abs(torque) < 1e-8


@pytest.mark.parametrize(
    "name", ["outer-guided", "roller-guided", "misaligned", "unbalanced", "lobed, scattered"]
)
def test_without_friction_damping_and_oil_energy_is_conserved_to_the_tolerance(chen, name):
    model = build_model(chen.with_values(CONDITIONS[name] | FULL | {"lubricant.traction_d": 0}))
    friction = ["traction_b", "traction_d", "pocket_friction", "land_friction", "flange_friction"]
    lossless = dict.fromkeys(
        [*friction, "damping", "ring_damping", "viscosity", "mist_density", "asperity_friction"], 0.0
    )
    model = replace(model, p=model.p._replace(**lossless))
    start = shaken(model, 0)
    for tolerance in (1e-2, 1e-4, 1e-6):
        integrator = Integrator(model, start, tolerance)
        before = integrator.energy - model.p.load * start[Body.RING_X]
        integrator.advance(model.period)
        after = integrator.energy - model.p.load * integrator.work.y[Body.RING_X]
        assert integrator.work.integrals[list(LOSSES)].sum() == 0
        # A step may err by 1e-4 m/s in speeds of 20 m/s, and energy goes with their square.
        assert abs(after / before - 1) < integrator.steps * 2 * tolerance * 1e-4 / 20
    assert after == pytest.approx(before, rel=1e-7)
