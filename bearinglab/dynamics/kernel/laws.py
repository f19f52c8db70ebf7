"""One function for each law of contact, friction and oil, on packs."""

import math

from bearinglab.dynamics.kernel.arrays import Parameters, Track
from bearinglab.dynamics.kernel.compiler import inlined
from bearinglab.dynamics.kernel.elementary import exp, log, ninth_root, power
from bearinglab.dynamics.kernel.packs import Pack, absolute, any_positive, maximum, minimum, pack, sqrt

# Speeds in m/s below which a force that follows the sign of a speed is rounded off.
_ROLLING_SMOOTHING = 1e-3
_TRACTION_SMOOTHING = 1e-5
# A sliding contact's friction on a full film, over that on its asperities: SKF's 0.02 for rollers, over 0.1.
_FILM_OVER_ASPERITY = 0.2
# Martin's inlet: its shear over the slip, against its rolling resistance over the rolling speed. Without it, rolling
# resistance could turn a lightly loaded roller backwards.
_INLET_SHEAR = 3.49 / (2 * 2.3)

# The mist turns at this share of the cage's speed, both as seen from the outer ring.
MIST_SHARE = 0.5
# Above this pressure, in Pa, an oil thickens more slowly.
KNEE_PRESSURE = 0.35e9
# The pressure at which the oil has its mean viscosity over a contact, over Hertz's peak.
_FELT_PRESSURE = 0.88
# The steepest first slope of a traction curve, over that of the curve at high pressure.
STEEPEST = 4.0

# A cylinder's drag coefficient against Reynolds number: straight lines in logarithms, Stokes's slope below.
_DRAG = (
    (0.01, 600),
    (0.1, 60),
    (1, 10),
    (10, 3),
    (100, 1.8),
    (1e3, 1),
    (1e4, 1.2),
    (2e5, 1.2),
    (5e5, 0.3),
    (1e6, 0.3),
)
_KNOTS = tuple(math.log(reynolds) for reynolds, _ in _DRAG[1:-1])
_SLOPES = [math.log(b[1] / a[1]) / math.log(b[0] / a[0]) for a, b in zip(_DRAG, _DRAG[1:], strict=False)]  # noqa: RUF007
_BENDS = tuple(_SLOPES[i + 1] - _SLOPES[i] for i in range(len(_KNOTS)))
_STOKES = math.log(_DRAG[0][0] * _DRAG[0][1])


@inlined
def line_force(stiffness: float, overlap: Pack) -> Pack:
    """The elastic force K delta^(10/9), and 0 for an open contact."""
    closed = maximum(overlap, 0.0)
    return stiffness * closed * ninth_root(closed)


@inlined
def damped(p: Parameters, elastic: Pack, rate: Pack) -> Pack:
    """Hunt and Crossley's damping, which vanishes with the overlap and never pulls."""
    return elastic * maximum(1.0 + p.damping * rate, 0.0)


@inlined
def yielding_force(stiffness: float, compliance: float, overlap: Pack) -> tuple[Pack, Pack]:
    """The elastic force and energy of a line contact that stands on a spring."""
    closed = maximum(overlap, 0.0)
    root = ninth_root(closed)
    share = 1.0 / (1.0 + (18 / 19 * compliance * stiffness) * root)
    secant = (9 / 19 * stiffness) * closed * root * share
    return secant * (2.0 + share * (1 / 9)), secant * closed


@inlined
def _pressure_scales(p: Parameters, track: Track, pressure: Pack, root_speed: Pack) -> tuple[Pack, Pack]:
    """A contact's first slope and its stretch along the slip, both over those of the curve at high pressure."""
    felt = _FELT_PRESSURE * pressure
    thickening = p.low_pressure_viscosity * felt
    thickening -= (p.low_pressure_viscosity - p.high_pressure_viscosity) * maximum(felt - KNEE_PRESSURE, 0.0)
    root = exp(minimum(0.5 * thickening, 50.0))
    spread = root / ((math.pi / 4) * pressure * (p.film_roughness + track.film * root_speed))
    steep = minimum(p.viscous_slope * root * spread, STEEPEST)
    return steep, steep / minimum(p.hottest_shear * spread, 1.0)


@inlined
def asperity_share(log_film_ratio: Pack) -> Pack:
    """Aihara's share of a contact's load that the asperities carry. The film carries the rest."""
    return exp(-1.8 * exp(1.2 * minimum(log_film_ratio, 10.0)))


@inlined
def _coulomb(p: Parameters, friction: float, slip_squared: Pack) -> Pack:
    return friction / sqrt(slip_squared + p.slip_smoothing * p.slip_smoothing)


@inlined
def _mixed(on_asperities: Pack) -> Pack:
    """A sliding contact's friction, over that of its asperities."""
    return _FILM_OVER_ASPERITY + (1.0 - _FILM_OVER_ASPERITY) * on_asperities


@inlined
def _film_traction(p: Parameters, track: Track, pressure: Pack, root_speed: Pack, slip_squared: Pack) -> Pack:
    """mu / s of Gupta's law mu = (A + B s) exp(-C s) + D, with A = -D, scaled to the contact's pressure."""
    steep = stretch = pack(1.0)
    if p.follows_pressure:
        steep, stretch = _pressure_scales(p, track, pressure, root_speed)
    slip = sqrt(slip_squared * (stretch * stretch) + _TRACTION_SMOOTHING**2)
    decay = exp(-p.traction_c * slip)
    return (p.traction_factor * steep) * (p.traction_b * decay + (p.traction_d / slip) * (1.0 - decay))


@inlined
def _viscous_rolling(p: Parameters, track: Track, normal: Pack, root_speed: Pack, log_speed: Pack) -> Pack:
    """The inlet's force on each surface, over the rolling speed: Biboulet and Houpert's, heated and starved."""
    heating = 1.0 + p.inlet_heating * exp(1.56 * log_speed)
    # The blend 1 / f^10 = 1 / rigid^10 + 1 / elastic^10, in the square of rigid / elastic.
    square = track.rigid * normal / root_speed
    tenth = square * (square * square) * (square * square)
    flooded = track.elastic * power(tenth / (1.0 + tenth), 0.1)
    fourth_root = sqrt(root_speed)
    return flooded * flooded / ((flooded + track.dry_inlet * fourth_root + 1e-100) * heating * fourth_root)


@inlined
def raceway_friction(
    p: Parameters, track: Track, normal: Pack, peak: Pack, entrainment: Pack, slip_squared: Pack
) -> tuple[Pack, Pack, Pack]:
    """Mixed lubrication: traction for each unit of load and of slip, and rolling resistance over its speed.

    Last, the frictional power intensity. The inlet's shear acts outside the contact, and is no part of it.
    """
    speed_squared = entrainment * entrainment + _ROLLING_SMOOTHING**2
    speed, log_speed = sqrt(speed_squared), 0.5 * log(speed_squared)
    root_speed, pressure = sqrt(speed), sqrt(track.pressure * peak + 1.0)
    on_asperities = asperity_share(track.log_film_ratio + 0.7 * log_speed - 0.13 * log(peak))
    on_film = _film_traction(p, track, pressure, root_speed, slip_squared)
    grip = on_film + on_asperities * (_coulomb(p, p.asperity_friction, slip_squared) - on_film)
    inlet = p.rolling_factor * _viscous_rolling(p, track, normal, root_speed, log_speed)
    micro_slip = (
        (0.5 * p.rolling_factor * p.micro_slip * p.asperity_friction) * _mixed(on_asperities) * normal
    )
    return grip + _INLET_SHEAR * inlet / normal, inlet + micro_slip / speed, grip * slip_squared * pressure


@inlined
def sliding_friction(
    p: Parameters, friction: float, log_film_ratio: float, entrainment: Pack, slip_squared: Pack
) -> Pack:
    """Mixed lubrication of a pocket or a flange, over the slip. `friction` is that of its asperities."""
    log_speed = 0.5 * log(entrainment * entrainment + _ROLLING_SMOOTHING**2)
    mixed = _mixed(asperity_share(log_film_ratio + 0.7 * log_speed))
    return mixed * _coulomb(p, friction, slip_squared)


@inlined
def drag_per_speed(p: Parameters, velocity: Pack) -> Pack:
    """The force on a roller that moves through the oil mist, over its velocity."""
    diameter = 2.0 * p.roller_radius
    speed = absolute(velocity)
    log_reynolds = log(maximum(speed * (diameter * p.mist_fluidity), 1e-12))
    log_drag = _STOKES - log_reynolds
    for i in range(len(_KNOTS)):
        log_drag += _BENDS[i] * maximum(log_reynolds - _KNOTS[i], 0.0)
    return (0.5 * p.mist_density * diameter * p.roller_length) * exp(log_drag) * speed


@inlined
def churning_torque(p: Parameters, spin: Pack, outer: float, inner: float) -> Pack:
    """On both faces of a disc or ring that spins in the oil mist, with the sign of the spin."""
    reynolds = maximum(absolute(spin) * (outer * outer * p.mist_fluidity), 1e-12)
    moment = 3.87 * outer * (outer**4 - inner**4) / sqrt(reynolds)
    # The two published branches do not meet, so they are joined around Re = 3e5.
    turbulence = minimum(maximum((reynolds - 2.5e5) * 1e-5, 0.0), 1.0)
    if any_positive(turbulence):
        moment += turbulence * (0.146 * (outer**5 - inner**5) * power(reynolds, -0.2) - moment)
    return (0.5 * p.mist_density) * moment * absolute(spin) * spin


@inlined
def wall_film(p: Parameters, gap: Pack, rate: Pack, along: Pack, surface: Pack) -> tuple[Pack, Pack, Pack]:
    """Martin's film between a roller and one pocket wall: its push, its shear on the wall, and that on the roller.

    `rate` and `along` are the speeds of the roller's centre towards and along the wall; `surface` is its spin's.
    """
    film = p.cage_roughness + maximum(gap, 0.0)
    inverse = 1.0 / (film * (film + p.cage_oil))
    thinness = p.roller_radius * (film + p.cage_oil) * inverse
    root = sqrt(thinness)
    # Each face of a V-shaped pocket is half a wall.
    share = 1.0 if p.pocket_walls == 2 else 0.5
    scale = (p.viscosity * p.roller_length * share * p.cage_oil) * film * inverse
    sliding, dragged = (3.49 * scale) * root * (surface + along), (2.3 * scale) * root * (surface - along)
    squeeze = minimum((3 * math.sqrt(2) * math.pi) * scale * thinness * root, share * p.most_squeeze_damping)
    push = (2.45 * scale) * absolute(surface - along) * thinness + squeeze * maximum(rate, 0.0)
    return push, sliding - dragged, sliding + dragged
