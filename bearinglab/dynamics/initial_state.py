"""The state at time zero: static equilibrium and pure rolling, with the loose parts placed by the seed."""

import math

import numpy as np
from scipy.optimize import minimize

from bearinglab.bearing.line_contact import EXPONENT
from bearinglab.dynamics.duty import duty_at
from bearinglab.dynamics.kernel.arrays import Array, Body, Duty, Part, Roller, Tail, roller_rows
from bearinglab.dynamics.model import Model
from bearinglab.dynamics.states import Slot, place, pure_rolling


def initial_state(model: Model, seed: int) -> Array:
    """No pocket or land is touched at the start, and a flange only where it carries thrust."""
    p, random = model.p, np.random.default_rng(seed)
    duty = duty_at(model.table, 0.0)
    orbit, spin = pure_rolling(p, (duty[Duty.INNER_SPEED], duty[Duty.OUTER_SPEED]))
    y = np.zeros(model.states)
    rollers = roller_rows(y, p.rollers)

    play = model.cage_play - p.cage_roughness if p.land_side else model.cage_play / 2
    cage = 0.5 * play * math.sqrt(random.random()) * np.exp(2j * math.pi * random.random())
    in_pocket = 0.5 * (p.pocket_gap + model.parts[Part.POCKET_SLACK]) * random.uniform(-1, 1, p.rollers)
    rollers[Roller.LEAD] = (in_pocket + (cage * np.exp(-1j * model.pocket_angles)).imag) / p.pitch_radius
    if p.slices > 1:
        loose = 0.2 * p.pocket_gap / p.roller_length
        skew = min(0.25 * p.flange_gap / p.flange_half_chord, loose) if p.flange_side else loose
        rollers[Roller.SKEW] = skew * random.uniform(-1, 1, p.rollers)
        y[[Body.CAGE_TILT_X, Body.CAGE_TILT_Y]] = min(0.2 * play / p.land_offset, loose) * random.uniform(
            -1, 1, 2
        )

    angles = model.pocket_angles + rollers[Roller.LEAD]
    if p.axial:  # Skew would press the ends into the flanges.
        rollers[Roller.SKEW] = 0
    for slot, values in _equilibrium(model, duty, angles, orbit):
        y[place(p, slot)] = values
    y[[Body.CAGE_X, Body.CAGE_Y]] = cage.real + p.cage_unbalance, cage.imag
    y[[Body.CAGE_VY, Body.CAGE_SPEED]] = p.cage_unbalance * orbit, orbit
    rollers[Roller.ORBIT_SPEED], rollers[Roller.SPIN] = orbit, orbit + spin
    rollers[Roller.TILT_RATE], rollers[Roller.SKEW_RATE] = (
        -orbit * rollers[Roller.SKEW],
        orbit * rollers[Roller.TILT],
    )
    return y


def _equilibrium(model: Model, duty: Array, angles: Array, orbit_speed: float) -> list[tuple[Slot, Array]]:
    """The positions of ring and rollers, and the rollers' tilts, of least potential energy."""
    p, (z, drop), count = model.p, model.slices, model.p.rollers
    centrifugal = p.roller_mass * p.pitch_radius * orbit_speed**2
    directions, thrust = np.array([np.cos(angles), np.sin(angles)]), duty[Duty.AXIAL_LOAD]
    load = duty[Duty.RADIAL_LOAD] * np.array([np.cos(duty[Duty.DIRECTION]), np.sin(duty[Duty.DIRECTION])])
    load[0] += p.rotor_unbalance * duty[Duty.INNER_SPEED] ** 2
    size = math.hypot(*load)
    # In units of a typical overlap and its force, so that one tolerance suits every size.
    length = max(
        ((size + centrifugal + abs(thrust)) / (p.raceway_stiffness * p.slices)) ** (1 / EXPONENT), 1e-8
    )
    force = p.raceway_stiffness * p.slices * length**EXPONENT
    along, gap = z / p.contact_length, (p.raceway_gap + drop - model.parts[Part.OVERSIZE, :, None]) / length
    lobes = p.lobe_height * np.cos(p.lobes * (angles - p.lobe_angle))[:, None] / length
    leaning = p.misalignment * np.outer(directions[0], z) / length
    way, lever, play = np.sign(thrust), p.face_offset / p.contact_length, p.flange_gap / length
    runout, face = (
        p.misalignment * p.pitch_radius * directions[0] / length,
        p.face_stiffness * length**1.5 / force,
    )

    def on_flanges(ring_z: float, tilt: Array) -> Array:
        """The overlap at each end of each roller, which stands midway between the two flanges that press it."""
        return np.maximum(way * (ring_z / 2 - runout / 2 - lever * tilt) - play, 0)

    def energy_and_gradient(x: Array) -> tuple[float, Array]:
        ring, radial, tilt = x[:2], x[2 : 2 + count], x[2 + count : 2 + 2 * count]
        position = radial[:, None] + np.outer(tilt, along)
        depth = np.maximum(
            [(ring @ directions)[:, None] + leaning - position - gap, position + lobes - gap], 0
        )
        inner, outer = loads = depth**EXPONENT / p.slices
        energy = (loads * depth).sum() / (EXPONENT + 1) - (load @ ring + centrifugal * radial.sum()) / force
        net = outer - inner
        gradient = [
            directions @ inner.sum(axis=1) - load / force,
            net.sum(axis=1) - centrifugal / force,
            net @ along,
        ]
        if thrust:
            overlap = on_flanges(x[-1], tilt)
            pressed = face * overlap**1.5
            energy += 2 * (pressed @ overlap) / 2.5 - thrust * x[-1] / force
            gradient[2] = gradient[2] - 2 * way * lever * pressed
            gradient.append([way * pressed.sum() - thrust / force])
        return energy, np.concatenate(gradient)

    slack = max(p.raceway_gap, 0) / length
    guess = [2 * slack * (load / size) if size else [0, 0], np.full(count, slack), np.zeros(count)]
    if thrust:
        guess.append([2 * way * play])
    # Not L-BFGS-B: it wakes the BLAS threads, which then spin on the cores that other runs need.
    options = {"ftol": 0, "xtol": 0, "gtol": 1e-6, "maxfun": 5000}
    x = (
        length
        * minimize(energy_and_gradient, np.concatenate(guess), jac=True, method="TNC", options=options).x
    )
    found: list[tuple[Slot, Array]] = [
        (Body.RING_X, x[0]),
        (Body.RING_Y, x[1]),
        (Roller.RADIAL, x[2 : 2 + count]),
        (Roller.TILT, x[2 + count : 2 + 2 * count] / p.contact_length),
    ]
    if thrust:
        found += [(Tail.RING_Z, x[-1]), (Roller.AXIAL, (x[-1] - length * runout) / 2)]
    return found
