"""The compiled force laws, one at a time, against the formulas that they stand for."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bearinglab.dynamics.integrator import Integrator, evaluate
from bearinglab.dynamics.kernel.arrays import Body, Out, Probe, Roller, roller_rows
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.model import Model, build_model
from bearinglab.validation.checks.check import CLOSED, Check
from bearinglab.validation.checks.closed_forms import NU215

IDEAL = {
    "simulation.full_model": True,
    "cage.flexible": False,
    "cage.pocket_scatter_um": 0,
    "cage.pocket_pitch_error_um": 0,
    "bearing.roller_scatter_um": 0,
}
FLOODED: dict[str, Any] = {"raceway_oil": 1e20, "cage_oil": 1e20, "micro_slip": 0.0}
_ROLLERS, _DIAMETER, _LENGTH, _PITCH_RADIUS = 18, 0.015, 0.016, 0.05175
_STIFFNESS = 35948 * 2 ** (10 / 9) * 16 ** (8 / 9) * 1000 ** (10 / 9)  # one contact of ISO/TS 16281, in SI


def impact() -> Iterator[Check]:
    """A roller strikes its pocket with no loss: all the energy of approach goes into the contact."""
    dry = dict.fromkeys(("damping", "viscosity", "mist_density", "pocket_friction", "traction_b"), 0.0)
    model = _model(**dry, traction_d=0.0, load=0.0, land_side=0.0)
    p, speed, start = model.p, 0.5, np.zeros(model.states)
    roller_rows(start, _ROLLERS)[Roller.LEAD, 0] = (p.pocket_gap - 1e-7) / _PITCH_RADIUS
    roller_rows(start, _ROLLERS)[Roller.ORBIT_SPEED, 0] = speed / _PITCH_RADIUS
    mass = 1 / (1 / p.roller_mass + 1 / p.cage_mass + _PITCH_RADIUS**2 / p.cage_polar_inertia)
    depth = (19 / 18 * mass * speed**2 / _STIFFNESS) ** (9 / 19)
    integrator = Integrator(model, start)
    integrator.advance(6 * depth / speed)
    peak, ours = _STIFFNESS * depth ** (10 / 9), integrator.work.extremes[Extreme.POCKET_FORCE]
    yield Check(CLOSED, "dynamics: peak force of one impact at 0.5 m/s (N)", peak, ours, 0.01 * peak)


def land() -> Iterator[Check]:
    """The oil film between the cage and its two lands."""
    model = _model(pocket_walls=0, mist_density=0.0)
    p, state, ratio, whirl, speed = model.p, np.zeros(model.states), 0.7, 200.0, 1000.0
    state[Body.CAGE_SPEED] = speed
    torque = 4 * math.pi * p.viscosity * p.land_radius**3 * p.land_width * speed / p.land_gap
    ours = -evaluate(model, 0, state)[1][Out.CAGE_TORQUE]
    yield Check("Petrov", "dynamics: torque on a centred cage (N m)", torque, ours, 1e-4 * torque)

    state[[Body.CAGE_X, Body.CAGE_VY]] = ratio * p.land_gap * np.array([1, whirl])
    out = evaluate(model, 0, state)[1]
    scale = 2 * p.viscosity * p.land_radius * (speed - 2 * whirl) * p.land_width**3 / p.land_gap**2
    for way, expected, ours in (
        ("radial", scale * ratio**2 / (1 - ratio**2) ** 2, -out[Out.CAGE_FX]),
        ("tangential", scale * math.pi * ratio / (4 * (1 - ratio**2) ** 1.5), out[Out.CAGE_FY]),
    ):
        figure = f"dynamics: {way} force on a whirling cage (N)"
        yield Check("short bearing", figure, expected, ours, 1e-4 * expected)


def mist() -> Iterator[Check]:
    """Drag and churning of the rollers, in a mist of 10 kg/m^3."""
    speed, spin, radius = 20.0, 5000.0, _DIAMETER / 2
    model = _model(mist_density=10.0, mist_fluidity=100 / (speed * _DIAMETER))
    state = np.zeros(model.states)
    # The mist turns half as fast as the cage, which so moves at twice the speed through it.
    roller_rows(state, _ROLLERS)[Roller.ORBIT_SPEED] = state[Body.CAGE_SPEED] = 2 * speed / _PITCH_RADIUS
    per_coefficient = _ROLLERS * 0.5 * 10 * _DIAMETER * model.p.roller_length * speed**2 * 2 * speed
    ours = evaluate(model, 0, state)[1][Out.DRAG] / per_coefficient
    yield Check("cylinder in a stream", "dynamics: drag coefficient at Re = 100", 1.8, ours, 1e-4)

    model, state = _model(mist_density=10.0, mist_fluidity=1e4 / (spin * radius**2)), np.zeros(model.states)
    roller_rows(state, _ROLLERS)[Roller.SPIN] = spin
    ours = evaluate(model, 0, state)[1][Out.CHURNING] / (_ROLLERS * 0.5 * 10 * spin**3 * radius**5)
    yield Check("spinning disc", "dynamics: moment coefficient at Re = 10,000", 0.0387, ours, 1e-6)


def raceway() -> Iterator[Check]:
    """Rollers at rest on a full film, pressed on a turning outer raceway, which slides at twice the mean speed."""
    radius = 1 / (2 / _DIAMETER - 1 / (_PITCH_RADIUS + _DIAMETER / 2))

    def pressed(overlap: float, sliding: float, inlet: float = 1.0) -> tuple[Any, float, float, float]:
        turning = sliding / (_PITCH_RADIUS + _DIAMETER / 2)
        model = _model(
            inlet_heating=0.0,
            follows_pressure=0,
            outer_log_film_ratio=10.0,
            rolling_factor=inlet,
            outer_speed=turning,
        )
        p, state = model.p, np.zeros(model.states)
        roller_rows(state, _ROLLERS)[Roller.RADIAL] = overlap
        per_roller = evaluate(model, 0, state)[1] / (_ROLLERS * sliding)
        load, scale = _STIFFNESS * overlap ** (10 / 9), p.modulus * radius * _LENGTH
        return per_roller, load, scale, p.viscosity * sliding / (p.modulus * radius)

    forces, load, *_ = pressed(1e-5, 1.0, inlet=0.0)
    mu = (0.102 - 0.036) * math.exp(-1.547) + 0.036
    yield Check(CLOSED, "dynamics: traction coefficient at 1 m/s", mu, forces[Out.TRACTION] / load, 5e-5)
    forces, load, scale, speed_number = pressed(1e-5, 1.0)
    source, ours = "Biboulet and Houpert", forces[Out.ROLLING] / scale / speed_number**0.75
    yield Check(source, "dynamics: rolling resistance, elastic limit", 1.47, ours, 0.005)
    forces, load, scale, speed_number = pressed(1e-9, 60.0)
    ours = forces[Out.ROLLING] / math.sqrt(speed_number * load * scale)
    yield Check(source, "dynamics: rolling resistance, rigid limit", 1.42, ours, 0.005)


def pocket_film() -> Iterator[Check]:
    """A roller spins 10 um from a wall. Martin's solution gives the lift, and the shear on both surfaces."""
    model, gap, surface = (
        _model(mist_density=0.0, land_side=0.0, cage_roughness=0.0, pocket_walls=1),
        1e-5,
        10.0,
    )
    p, state = model.p, np.zeros(model.states)
    roller_rows(state, _ROLLERS)[Roller.LEAD] = math.asin((p.pocket_gap - gap) / _PITCH_RADIUS)
    roller_rows(state, _ROLLERS)[Roller.SPIN] = 2 * surface / _DIAMETER
    out, thinness = evaluate(model, 0, state)[1], _DIAMETER / 2 / gap
    # One wall alone counts as a face of a V, which is half a wall.
    scale = p.viscosity * p.roller_length * surface / 2
    ours = roller_rows(out, _ROLLERS, len(Out))[Probe.POCKET_FORCE, 0] / (scale * thinness)
    yield Check("Martin", "dynamics: lift of a pocket's film", 4.895 / 2, ours, 0.005)
    ours = out[Out.POCKET_OIL] / (_ROLLERS * surface * scale * math.sqrt(thinness))
    yield Check("Martin", "dynamics: its shear on the roller", 5.79, ours, 0.005)


def _model(**parameters: Any) -> Model:
    """What the formulas assume: a rigid cage, equal parts and flooded films."""
    model = build_model(NU215.with_values(IDEAL | {"clearance.radial_mm": 0}))
    return replace(model, p=model.p._replace(**FLOODED | parameters))
