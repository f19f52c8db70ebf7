"""The state at time zero: static equilibrium and pure rolling, with the loose parts placed by the seed."""

import math

import numpy as np
from scipy.optimize import minimize

from bearinglab.bearing.line_contact import EXPONENT
from bearinglab.dynamics.kernel.arrays import Array, Body, Part, Roller, roller_rows
from bearinglab.dynamics.model import Model, pure_rolling


def initial_state(model: Model, seed: int) -> Array:
    """No pocket, land or flange is touched at the start."""
    p, random = model.p, np.random.default_rng(seed)
    share = p.start_share if p.run_up_time > 0 else 1.0
    orbit, spin = (share * speed for speed in pure_rolling(p))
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
    ring, rollers[Roller.RADIAL], rollers[Roller.TILT] = _equilibrium(model, angles, orbit)
    y[[Body.RING_X, Body.RING_Y]] = ring
    y[[Body.CAGE_X, Body.CAGE_Y]] = cage.real + p.cage_unbalance, cage.imag
    y[[Body.CAGE_VY, Body.CAGE_SPEED]] = p.cage_unbalance * orbit, orbit
    rollers[Roller.ORBIT_SPEED], rollers[Roller.SPIN] = orbit, orbit + spin
    rollers[Roller.TILT_RATE], rollers[Roller.SKEW_RATE] = (
        -orbit * rollers[Roller.SKEW],
        orbit * rollers[Roller.TILT],
    )
    return y


def _equilibrium(model: Model, angles: Array, orbit_speed: float) -> tuple[Array, Array, Array]:
    """The ring's position, and the rollers' radial offsets and tilts, of least potential energy."""
    p, (z, drop) = model.p, model.slices
    centrifugal = p.roller_mass * p.pitch_radius * orbit_speed**2
    directions = np.array([np.cos(angles), np.sin(angles)])
    # In units of a typical overlap and its force, so that one tolerance suits every size.
    length = max(((p.load + centrifugal) / (p.raceway_stiffness * p.slices)) ** (1 / EXPONENT), 1e-8)
    force = p.raceway_stiffness * p.slices * length**EXPONENT
    along, gap = z / p.contact_length, (p.raceway_gap + drop - model.parts[Part.OVERSIZE, :, None]) / length
    lobes = p.lobe_height * np.cos(p.lobes * (angles - p.lobe_angle))[:, None] / length
    leaning = p.misalignment * np.outer(directions[0], z) / length

    def energy_and_gradient(x: Array) -> tuple[float, Array]:
        ring, radial, tilt = x[:2], x[2 : 2 + p.rollers], x[2 + p.rollers :]
        position = radial[:, None] + np.outer(tilt, along)
        depth = np.maximum(
            [(ring @ directions)[:, None] + leaning - position - gap, position + lobes - gap], 0
        )
        inner, outer = loads = depth**EXPONENT / p.slices
        energy = (loads * depth).sum() / (EXPONENT + 1) - (
            p.load * ring[0] + centrifugal * radial.sum()
        ) / force
        on_ring = directions @ inner.sum(axis=1) - [p.load / force, 0]
        net = outer - inner
        return energy, np.concatenate([on_ring, net.sum(axis=1) - centrifugal / force, net @ along])

    slack = max(p.raceway_gap, 0) / length
    guess = np.concatenate([[2 * slack if p.load else 0, 0], np.full(p.rollers, slack), np.zeros(p.rollers)])
    # Not L-BFGS-B: it wakes the BLAS threads, which then spin on the cores that other runs need.
    options = {"ftol": 0, "xtol": 0, "gtol": 1e-6, "maxfun": 5000}
    x = length * minimize(energy_and_gradient, guess, jac=True, method="TNC", options=options).x
    return x[:2], x[2 : 2 + p.rollers], x[2 + p.rollers :] / p.contact_length
