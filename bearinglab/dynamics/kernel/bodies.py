"""The motion of each body, as the interactions see it."""

import math
from typing import Any, NamedTuple, TypeAlias

from bearinglab.dynamics.kernel.arrays import (
    Array,
    Body,
    Out,
    Parameters,
    Part,
    Roller,
    Tail,
    Track,
    state_at,
    track_of,
)
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.duty import Drive
from bearinglab.dynamics.kernel.elementary import cos_sin, rotate
from bearinglab.dynamics.kernel.packs import LANES, Pack, load, maximum, minimum, pack, store

Sums: TypeAlias = Any  # a pack for each `Out`, whose lanes are added up at the end


class Ring(NamedTuple):
    side: float  # +1 outer, -1 inner
    x: float
    y: float
    z: float
    vx: float
    vy: float
    vz: float
    speed: float
    misalignment: float
    slot: int  # of the force along x; the force along y and the torque follow it
    track: Track


class Cage(NamedTuple):
    """Position and velocity are those of the geometric centre."""

    x: float
    y: float
    vx: float
    vy: float
    cos: float
    sin: float
    speed: float
    tilt_x: float
    tilt_y: float
    tilt_vx: float
    tilt_vy: float


class Rollers(NamedTuple):
    """LANES rollers, from number `first` on."""

    first: int
    weight: Pack  # 0 for a roller that an earlier pack has counted, else 1
    radius: Pack
    inverse_radius: Pack
    radial_speed: Pack
    orbit_speed: Pack
    spin: Pack
    tilt: Pack
    skew: Pack
    tilt_rate: Pack
    skew_rate: Pack
    axial: Pack
    axial_speed: Pack
    cos: Pack  # of the orbit angle
    sin: Pack
    pocket_cos: Pack
    pocket_sin: Pack
    lead_cos: Pack
    lead_sin: Pack
    oversize: Pack
    pocket_slack: Pack


class Lobes(NamedTuple):
    """How far the outer raceway stands in from its mean circle at each roller."""

    height: Pack
    slope: Pack  # against the orbit angle


class Load(NamedTuple):
    """Generalised forces on rollers."""

    radial: Pack
    tangential: Pack
    spin: Pack
    tilt: Pack
    skew: Pack


@inlined
def combine(a: Load, b: Load) -> Load:
    return Load(
        a.radial + b.radial, a.tangential + b.tangential, a.spin + b.spin, a.tilt + b.tilt, a.skew + b.skew
    )


@inlined
def book(sums: Sums, slot: int, rollers: Rollers, value: Pack) -> None:
    """Add each roller's share to an output."""
    store(sums, slot * LANES, load(sums, slot * LANES) + rollers.weight * value)


@inlined
def lobe_phase(p: Parameters, drive: Drive, y: Array) -> tuple[float, float]:
    """Cosine and sine of the first pocket's place on the wave of the lobes."""
    if p.lobes == 0:
        return 1.0, 0.0
    angle = p.lobes * (y[Body.CAGE_ANGLE] - drive.outer_angle - p.lobe_angle)
    return math.cos(angle), math.sin(angle)


@inlined
def lobes_at(p: Parameters, parts: Array, y: Array, phase: tuple[float, float], first: int) -> Lobes:
    if p.lobes == 0:
        return Lobes(pack(0.0), pack(0.0))
    cos, sin = rotate(
        load(parts[Part.LOBE_COS.value], first), load(parts[Part.LOBE_SIN.value], first), *phase
    )
    cos, sin = rotate(cos, sin, *cos_sin(p.lobes * load(y, state_at(p, Roller.LEAD.value) + first)))
    return Lobes(p.lobe_height * cos, (-p.lobe_height * p.lobes) * sin)


@inlined
def rings_of(p: Parameters, y: Array, drive: Drive) -> tuple[Ring, Ring]:
    """The inner ring and the outer ring."""
    at_x, at_y, vx, vy = y[Body.RING_X], y[Body.RING_Y], y[Body.RING_VX], y[Body.RING_VY]
    z, vz = (y[Tail.RING_Z.value], y[Tail.RING_VZ.value]) if p.axial else (0.0, 0.0)
    inner, outer = Out.INNER_FX.value, Out.OUTER_FX.value
    return (
        Ring(-1.0, at_x, at_y, z, vx, vy, vz, drive.inner_speed, p.misalignment, inner, track_of(p, 0)),
        Ring(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, drive.outer_speed, 0.0, outer, track_of(p, 1)),
    )


@inlined
def cage_of(p: Parameters, y: Array) -> Cage:
    cos, sin, speed = math.cos(y[Body.CAGE_ANGLE]), math.sin(y[Body.CAGE_ANGLE]), y[Body.CAGE_SPEED]
    heavy_x, heavy_y = p.cage_unbalance * cos, p.cage_unbalance * sin
    return Cage(
        y[Body.CAGE_X] - heavy_x,
        y[Body.CAGE_Y] - heavy_y,
        y[Body.CAGE_VX] + speed * heavy_y,
        y[Body.CAGE_VY] - speed * heavy_x,
        cos,
        sin,
        speed,
        y[Body.CAGE_TILT_X],
        y[Body.CAGE_TILT_Y],
        y[Body.CAGE_TILT_VX],
        y[Body.CAGE_TILT_VY],
    )


@inlined
def rollers_of(p: Parameters, parts: Array, y: Array, cage: Cage, counted: int) -> Rollers:
    """The pack after `counted` rollers. The last pack steps back over its neighbour rather than run off the end."""
    first = min(counted, p.rollers - LANES)
    weight = minimum(maximum(load(parts[Part.NUMBER.value], first) - counted, 0.0), 1.0)
    pocket_cos, pocket_sin = rotate(
        load(parts[Part.COS.value], first), load(parts[Part.SIN.value], first), cage.cos, cage.sin
    )
    lead_cos, lead_sin = cos_sin(load(y, state_at(p, Roller.LEAD.value) + first))
    cos, sin = rotate(pocket_cos, pocket_sin, lead_cos, lead_sin)
    radius = load(y, state_at(p, Roller.RADIAL.value) + first) + p.pitch_radius
    axial = axial_speed = pack(0.0)
    if p.axial:
        axial = load(y, state_at(p, Roller.AXIAL.value) + first)
        axial_speed = load(y, state_at(p, Roller.AXIAL_SPEED.value) + first)
    return Rollers(
        first,
        weight,
        radius,
        1.0 / radius,
        load(y, state_at(p, Roller.RADIAL_SPEED.value) + first),
        load(y, state_at(p, Roller.ORBIT_SPEED.value) + first),
        load(y, state_at(p, Roller.SPIN.value) + first),
        load(y, state_at(p, Roller.TILT.value) + first),
        load(y, state_at(p, Roller.SKEW.value) + first),
        load(y, state_at(p, Roller.TILT_RATE.value) + first),
        load(y, state_at(p, Roller.SKEW_RATE.value) + first),
        axial,
        axial_speed,
        cos,
        sin,
        pocket_cos,
        pocket_sin,
        lead_cos,
        lead_sin,
        load(parts[Part.OVERSIZE.value], first),
        load(parts[Part.POCKET_SLACK.value], first),
    )
