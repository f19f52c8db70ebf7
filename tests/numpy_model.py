"""The dynamic model in plain NumPy, following docs/model.md.

It is the kernel's reference in the tests and its baseline in benchmarks, so it shares none of its code.
It is the full model, and takes from the product only the drawn parts, the bar's compliance and the film formula.
Everything is in SI, and the symbols are the document's. A plane vector is a complex number in the fixed
frame: J a is 1j * a, and a * conj(n) holds the parts of a along n and J n as its real and imaginary parts.
"""

from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import numpy_laws as laws
from numpy_laws import TINY, coulomb, cross, line_stiffness, profile_drop, reduced_modulus, short_bearing
from scipy.integrate import quad

from bearinglab.bearing.film import line_film, thermal_factor
from bearinglab.case.materials import MATERIALS
from bearinglab.dynamics.cage_bars import bar_of
from bearinglab.dynamics.kernel.arrays import Part
from bearinglab.dynamics.lubrication import FITTED
from bearinglab.dynamics.scatter import draw_parts

SHARED_STATES = 14
ROLLER_ROWS = ("x", "x'", "alpha", "theta'", "W", "a_r", "a_t", "w_r", "w_t")
AXIAL_ROWS = ("z", "z'")


@dataclass
class Ring:
    """A ring's motion, and the loads on it."""

    sigma: int
    speed: float
    centre: complex = 0j
    velocity: complex = 0j
    inclination: complex = 0j
    z: float = 0.0
    dz: float = 0.0
    force: complex = 0j
    torque: float = 0.0
    thrust: float = 0.0


@dataclass
class Loads:
    """The loads on every body at one instant. Those on rollers have one entry for each roller."""

    rings: dict[str, Ring]
    force: np.ndarray
    moment: np.ndarray
    spin_torque: np.ndarray
    orbit_torque: np.ndarray
    thrust: np.ndarray
    cage_force: complex = 0j
    cage_moment: complex = 0j
    cage_torque: float = 0.0
    pocket_force: np.ndarray | None = None
    contact: dict[str, np.ndarray] = field(default_factory=dict)  # elastic normal forces, by place
    smearing: dict[str, np.ndarray] = field(default_factory=dict)
    reynolds: dict[str, np.ndarray] = field(default_factory=dict)

    @property
    def shaft_power(self):
        return -sum(ring.torque * ring.speed for ring in self.rings.values())


class NumpyModel:
    """The equations of motion of one case."""

    def __init__(self, case):
        self.case, self.event = case, case.operation.event.columns if case.operation.event else {}
        self.axial = bool(np.any(self.event.get("axial_load_N", case.operation.axial_load_N)))
        oil, run = case.lubricant, case.operation
        self.eta, self.rho_m = oil.viscosity, oil.oil_fraction * oil.density
        fastest = np.pi / 30 * max(abs(run.inner_speed_rpm), abs(run.outer_speed_rpm))
        layer = oil.oil_fraction * np.sqrt(oil.kinematic_viscosity / fastest)
        self.s_r, self.s_c = FITTED[0] * layer, FITTED[1] * layer
        parts = draw_parts(case)
        self.oversize, self.slack = parts[[Part.OVERSIZE, Part.POCKET_SLACK]]
        self.pockets = np.angle(parts[Part.COS] + 1j * parts[Part.SIN])
        self._size_rollers(case.bearing, case.simulation.slices)
        self._size_cage(case.cage, case.clearance)
        self._size_contacts(case)
        apart = np.pi / 30 * abs(run.inner_speed_rpm - run.outer_speed_rpm)
        self.u_0 = apart * (self.R_p**2 - self.R**2) / (2 * self.R_p)
        self.sigma, self.smoothing = 1e-6 * case.bearing.roughness_um, np.clip(0.15 * self.u_0, 2e-3, 0.1)

    def _size_rollers(self, bearing, slices):
        self.Z, self.R_p = bearing.rollers, 1e-3 * bearing.pitch_diameter_mm / 2
        self.D, self.R = 1e-3 * bearing.roller_diameter_mm, 1e-3 * bearing.roller_diameter_mm / 2
        self.L, self.L_e = 1e-3 * bearing.roller_length_mm, 1e-3 * bearing.effective_length_mm
        self.m_b = MATERIALS[bearing.roller_material].density * np.pi * self.R**2 * self.L
        self.I_p, self.I_t = self.m_b * self.R**2 / 2, self.m_b * (3 * self.R**2 + self.L**2) / 12
        self.z = self.L_e * ((np.arange(slices) + 0.5) / slices - 0.5)
        self.drop = profile_drop(bearing, np.abs(2 * self.z / self.L_e))
        H = 1e-3 * bearing.flange_height_mm
        self.half_chord, self.chord_offset = np.sqrt(H * (self.D - H)), self.R - H
        self.e_m = self.R - H / 2
        self.h_m, self.R_e = np.sqrt(self.R**2 - self.e_m**2), self.e_m / np.radians(0.25)

    def _size_cage(self, cage, clearance):
        self.R_l, self.L_l = 1e-3 * cage.land_diameter_mm / 2, 1e-3 * cage.land_width_mm
        self.r_i, self.r_o = {
            "outer": (self.R_p - 0.1 * self.D, self.R_l),
            "inner": (self.R_l, self.R_p + 0.1 * self.D),
            "roller": (2 * self.R_p - self.R_l, self.R_l),
        }[cage.guidance]
        self.m_c, self.u = cage.mass_kg, 1e-6 * cage.unbalance_g_mm / cage.mass_kg
        self.I_c = self.m_c * (self.r_i**2 + self.r_o**2) / 2
        self.I_ct = self.I_c / 2 + self.m_c * (self.L + 2 * self.L_l) ** 2 / 12
        self.z_l = np.array([-0.5, 0.5]) * (self.L + self.L_l)
        self.C, self.roughness = 1e-3 * clearance.guide_mm / 2, 1e-6 * cage.roughness_um
        if cage.guidance == "roller":
            sin = (self.r_o - self.r_i) / self.D
            cos = np.sqrt(1 - sin**2)
            walls = [sin + 1j * cos, sin - 1j * cos, -sin + 1j * cos, -sin - 1j * cos]
        else:
            cos, walls = 1.0, [1j, -1j]
        self.walls = np.array(walls)[:, None]  # normals in a pocket's frame
        self.wall_gap, self.film_share = cos * 1e-3 * clearance.pocket_mm / 2, 2 / len(walls)

    def _size_contacts(self, case):
        steel, law = MATERIALS["steel"], case.contact.law
        roller, cage = MATERIALS[case.bearing.roller_material], case.cage.properties
        self.E, self.E_pocket = reduced_modulus(roller, steel), reduced_modulus(roller, cage)
        self.K_raceway = line_stiffness(law, self.E, self.L_e)
        self.K_pocket = line_stiffness(law, self.E_pocket, self.L_e)
        self.K_land = line_stiffness(law, reduced_modulus(cage, steel), self.L_l)
        self.K_flange = 2 * (2 / 3) * self.E * np.sqrt(self.D / 20)
        self.K_face = 2 / 3 * self.E * np.sqrt(self.R_e)
        self.c_bar = bar_of(case).compliance if case.cage.flexible else 0.0
        self.cushion = np.sqrt(self.m_b / (1 / (self.K_pocket * (1e-4 * self.D) ** (1 / 9)) + self.c_bar)) / 2
        self.m_i = case.operation.carried_mass_kg
        k = self.Z / 8 * 10 / 9 * self.K_raceway * (1e-4 * self.D) ** (1 / 9)
        self.d_i = 2 * case.operation.ring_damping_ratio * np.sqrt(self.m_i * k)

    def rates(self, t, y, loads=None):
        """The derivative of the states. `loads` saves working those out again."""
        s = self._unpack(y)
        on = loads or self._loads(t, s)
        inner = on.rings["inner"]
        run = self.case.operation
        gravity = run.gravity_m_s2 * np.exp(1j * np.radians(run.gravity_angle_deg))
        ring = (inner.force + self._radial_load(t) - self.d_i * s.dc) / self.m_i
        cage = on.cage_force / self.m_c + gravity
        turn = (on.cage_torque - cross(s.offset, on.cage_force)) / self.I_c
        wobble = (on.cage_moment + 1j * self.I_c * s.w_c * s.db) / self.I_ct
        force = (on.force + self.m_b * gravity) * s.e_r.conj() + 1j * on.orbit_torque / s.r
        # a and w are resolved in a frame that turns at theta'.
        da = s.w - 1j * s.orbit * s.a
        dw = (on.moment * s.e_r.conj() + 1j * self.I_p * s.W * s.w) / self.I_t - 1j * s.orbit * s.w
        shared = np.array([s.dc, ring, s.dG, cage, s.w_c + 1j * turn, s.db, wobble]).view(float)
        return np.concatenate(
            [
                shared,
                s.dx,
                s.r * s.orbit**2 + force.real / self.m_b,
                s.orbit - s.w_c,
                (force.imag / self.m_b - 2 * s.dx * s.orbit) / s.r,
                on.spin_torque / self.I_p,
                da.real,
                da.imag,
                dw.real,
                dw.imag,
                *(self._along_the_axis(t, s, on) if self.axial else ()),
            ]
        )

    def _along_the_axis(self, t, s, on):
        force = on.rings["inner"].thrust + self._prescribed("axial_load_N", t) - self.d_i * s.dc_z
        if self.case.bearing.design != "NUP":
            force += self._elastic(
                self.K_face, -s.c_z - 1e-3 * self.case.clearance.end_mm, -s.dc_z, power=1.5
            )
        return s.dz, on.thrust / self.m_b, [s.dc_z, force / self.m_i]

    def _prescribed(self, key, t):
        """A key of [operation], or its column of the event."""
        if key in self.event:
            return np.interp(t, self.event["time_s"], self.event[key])
        return getattr(self.case.operation, key, 0.0)

    def _turned(self, ring, t):
        """The angle of the inner (0) or the outer (1) ring."""
        bends = [self.case.operation.run_up_s, *self.event.get("time_s", ())]
        return quad(lambda time: self.ring_speeds(time)[ring], 0, t, points=bends, epsabs=1e-12)[0]

    def _radial_load(self, t):
        load = self._prescribed("radial_load_N", t) * np.exp(
            1j * np.radians(self._prescribed("direction_deg", t))
        )
        if U := 1e-6 * self.case.operation.rotor_unbalance_g_mm:
            load += U * self.ring_speeds(t)[0] ** 2 * np.exp(1j * self._turned(0, t))
        return load

    def loads(self, t, y):
        """The loads behind `rates`, with the shaft power and each roller's pocket force."""
        return self._loads(t, self._unpack(y))

    def ring_speeds(self, t):
        """Of the inner and the outer ring."""
        run = self.case.operation
        factor = np.pi / 30
        if run.run_up_s:
            start = run.start_speed_pct / 100
            factor *= start + (1 - start) * min(t / run.run_up_s, 1)
        factor *= 1 + run.speed_fluctuation_pct / 100 * np.sin(2 * np.pi * run.fluctuation_Hz * t)
        return factor * self._prescribed("inner_speed_rpm", t), factor * self._prescribed(
            "outer_speed_rpm", t
        )

    def _unpack(self, y):
        """The states by name. Only a and w stay in each roller's frame (e_r, e_t)."""
        s = SimpleNamespace()
        s.c, s.dc, s.G, s.dG, turn, s.b, s.db = np.array(y[:SHARED_STATES]).view(complex)
        s.phi, s.w_c = turn.real, turn.imag
        s.offset = self.u * np.exp(1j * s.phi)
        s.g, s.dg = s.G - s.offset, s.dG - 1j * s.w_c * s.offset
        # Without an axial load the states along the axis are missing, and nothing moves that way.
        y = y if self.axial else np.concatenate([y, np.zeros(2 * self.Z + 2)])
        x, s.dx, alpha, s.orbit, s.W, a_r, a_t, w_r, w_t, s.z, s.dz = y[SHARED_STATES:-2].reshape(-1, self.Z)
        s.c_z, s.dc_z = y[-2:]
        s.r, s.a, s.w = self.R_p + x, a_r + 1j * a_t, w_r + 1j * w_t
        s.P_r = np.exp(1j * (s.phi + self.pockets))
        s.e_r = s.P_r * np.exp(1j * alpha)
        s.position, s.velocity = s.r * s.e_r, (s.dx + 1j * s.r * s.orbit) * s.e_r
        return s

    def _loads(self, t, s):
        inner, outer = self.ring_speeds(t)
        tilt = 1e-3 * self.case.operation.misalignment_mrad
        rings = {"inner": Ring(-1, inner, s.c, s.dc, complex(tilt), s.c_z, s.dc_z), "outer": Ring(1, outer)}
        on = Loads(rings, *np.zeros((2, self.Z), complex), *np.zeros((3, self.Z)))
        for side, ring in rings.items():
            seen = self._seen_from(ring, s)
            seen.wave, seen.wave_slope = self._lobes(t, s) if side == "outer" else (0.0, 0.0)
            on.contact[side], on.smearing[side] = self._raceway(on, s, ring, seen)
            if side == self.case.bearing.flanges:
                on.contact["flange"] = self._flanges(on, s, ring, seen)
            if self.axial:
                both = side == self.case.bearing.flanges or self.case.bearing.design == "NUP"
                for end in (-1, 1) if both else (ring.sigma,):
                    on.contact[f"{side} face {end}"] = self._face(on, s, ring, seen, end)
            if side == self.case.cage.guidance:
                on.contact["land"] = self._lands(on, s, ring)
        on.contact["pocket"] = self._pockets(on, s)
        self._drag(on, s, rings["outer"])
        self._churning(on, s, rings["outer"])
        return on

    def _damped(self, force, rate):
        return force * np.maximum(1 + self.case.contact.damping_s_m * rate, 0)

    def _elastic(self, K, delta, rate, power=10 / 9):
        return self._damped(K * np.maximum(delta, 0) ** power, rate)

    def _slices(self, K, delta, slope, rate, slope_rate, compliance=0.0):
        """Forces on a last axis of slices, from the mid-plane's overlap, its slope along z, and their rates."""
        overlap = delta[..., None] + slope[..., None] * self.z - self.drop
        force = laws.on_a_spring(K, compliance, overlap) / self.z.size
        return self._damped(force, rate[..., None] + slope_rate[..., None] * self.z)

    def _lobes(self, t, s):
        """How far the outer raceway stands in at each roller, and the slope of that against the angle."""
        bearing = self.case.bearing
        if not bearing.outer_lobes:
            return 0.0, 0.0
        turned = self._turned(1, t)
        n, height = bearing.outer_lobes, 1e-6 * bearing.outer_lobe_um / 2
        angle = n * (np.angle(s.e_r) - turned - np.radians(bearing.outer_lobe_angle_deg))
        return height * np.cos(angle), -n * height * np.sin(angle)

    def _seen_from(self, ring, s):
        """The rollers relative to a ring."""
        apart = s.position - ring.centre
        d = np.abs(apart)
        n = apart / d
        v = (s.velocity - ring.velocity) * n.conj()
        m = ring.inclination * s.e_r.conj()
        tilt = s.a - m
        A = d + ring.sigma * self.R
        u = (ring.sigma * self.R * (s.W - v.imag / d) + A * (ring.speed - v.imag / d)) / 2
        seen = SimpleNamespace(d=d, n=n, v_n=v.real, v_t=v.imag, m_t=m.imag, p=tilt.real, q=tilt.imag, A=A)
        seen.m_r = m.real
        seen.u, seen.speed, seen.R_x = u, np.hypot(u, 1e-3), self.R * (1 + ring.sigma * self.R / self.R_p)
        return seen

    def _least_film(self, load_per_length, speed, R_x, E):
        """Dowson's, with the thermal factor of the nominal speed."""
        oil = self.case.lubricant
        return thermal_factor(self.u_0, oil) * line_film(load_per_length, speed, R_x, E, oil)

    def _film(self, seen):
        """The central film, taken to go with the root of the speed, and the roughness."""
        least = self._least_film(1e7 * self.R, self.u_0, seen.R_x, self.E)
        return 4 / 3 * least * np.sqrt(seen.speed / self.u_0) + self.sigma

    def _sliding(self, mu, slip, u, load_per_length, R_x, E, roughness):
        """Mixed friction in a pocket or on a flange."""
        X = laws.asperity_share(self._least_film(load_per_length, np.hypot(u, 1e-3), R_x, E) / roughness)
        return coulomb(laws.mixed(mu, X), slip, self.smoothing)

    def _raceway(self, on, s, ring, seen):
        sigma, R, oil = ring.sigma, self.R, self.case.lubricant
        delta = sigma * (seen.d - self.R_p) - 1e-3 * self.case.clearance.radial_mm / 4
        delta += self.oversize + seen.wave
        rate = sigma * seen.v_n + seen.wave_slope * (s.orbit - ring.speed)
        tilt_rate = s.w.real + s.orbit * seen.q
        Q_k = self._slices(self.K_raceway, delta, sigma * seen.p, rate, sigma * tilt_rate)
        s_t = (seen.v_t + sigma * R * s.W - ring.speed * seen.A)[:, None] + np.outer(
            s.w.imag - ring.speed * seen.p, self.z
        )
        s_z = ring.speed * seen.m_t * seen.A - sigma * R * (s.W * s.a.imag + s.w.real) + s.dz - ring.dz
        Q = Q_k.sum(1)
        slip = np.sqrt((Q_k * (s_t**2 + s_z[:, None] ** 2)).sum(1) / (Q + TINY))
        heaviest = Q_k.max(1) * self.z.size / self.L_e
        pressure = np.sqrt(heaviest * self.E / (2 * np.pi * seen.R_x) + 1)
        X = laws.asperity_share(self._least_film(heaviest + TINY, seen.speed, seen.R_x, self.E) / self.sigma)
        mu_a = self.case.contact.asperity_friction
        inlet = laws.inlet_resistance(oil, Q, seen.speed, self.E, seen.R_x, self.L_e, self.s_r)
        micro_slip = FITTED[2] * self.L_e / self.D * laws.mixed(mu_a, X) * Q / 2
        F_R = oil.rolling_resistance_factor * (inlet + micro_slip) * seen.u / seen.speed
        self._rolling_resistance(on, ring, seen, F_R)
        per_slip = X * mu_a / np.hypot(slip, self.smoothing)
        per_slip += (1 - X) * laws.traction_over_slip(oil, slip, pressure, self._film(seen))
        smearing = per_slip * slip * pressure * slip * (Q > 0)
        per_slip += 3.49 / 2.3 * oil.rolling_resistance_factor * inlet / (2 * seen.speed * (Q + TINY))
        grip = -Q_k * per_slip[:, None]
        f_tk = grip * s_t
        Q_z, f_t, f_z = Q_k @ self.z, f_tk.sum(1), grip.sum(1) * s_z
        force = (-sigma * Q + 1j * f_t) * seen.n
        on.force += force
        on.orbit_torque -= sigma * Q_z * seen.q + Q * seen.wave_slope
        on.spin_torque += sigma * R * (f_t - s.a.imag * f_z)
        on.moment += (-sigma * (Q_z + R * f_z) + 1j * (f_tk @ self.z)) * s.e_r
        ring.force -= force.sum()
        ring.torque += seen.A @ (seen.m_t * f_z - f_t) - seen.p @ f_tk @ self.z + (Q * seen.wave_slope).sum()
        on.thrust += f_z
        ring.thrust -= f_z.sum()
        return Q, smearing

    def _rolling_resistance(self, on, ring, seen, F_R):
        lever = ring.sigma * self.R
        on.spin_torque -= lever * F_R
        force = 1j * seen.n * (lever + seen.A) * F_R / seen.d
        on.force += force
        ring.force -= force.sum()
        ring.torque -= seen.A @ F_R

    def _flanges(self, on, s, ring, seen):
        h, e = self.half_chord * np.sign(seen.q), ring.sigma * self.chord_offset
        delta = h * seen.q - 1e-3 * self.case.clearance.end_mm / 2
        N = self._elastic(self.K_flange, delta, h * (s.w.imag - s.orbit * seen.p), power=1.5)
        s_t = seen.v_t + e * s.W - ring.speed * (seen.d + e)
        s_r = h * (s.W - ring.speed) + self.L / 2 * (s.w.real + ring.speed * seen.q)
        u, corner = e * (s.W - s.orbit) - s_t / 2, self.D / 20
        mu = self.case.contact.flange_friction
        f = N * self._sliding(mu, s_r + 1j * s_t, u, 1e7 * corner, corner, self.E, self.sigma)
        force = 1j * f.imag * seen.n
        on.force += force
        on.orbit_torque += h * N * seen.p
        on.spin_torque += e * f.imag + h * f.real
        on.moment += (self.L / 2 * f.real - 1j * h * N) * s.e_r
        ring.force -= force.sum()
        ring.torque -= (seen.d + e) @ f.imag + (h - seen.q * self.L / 2) @ f.real
        return N

    def _face(self, on, s, ring, seen, end):
        """Vectors here are in the frame (n, t). `rho` goes from the roller's axis to the point of contact."""
        rho = ring.sigma * self.e_m - 1j * end * np.clip(self.R_e * seen.q, -self.h_m, self.h_m)
        lean, z = seen.p + 1j * seen.q, end * self.L / 2
        shift = s.z - ring.z - (lean * rho.conj()).real + self.R_p * seen.m_r
        delta = end * shift - rho.imag**2 / (2 * self.R_e) - 1e-3 * self.case.clearance.end_mm / 2
        # The slope of the shift against the orbit angle, in which the lean's frame turns.
        climb = (1j * lean * rho.conj()).real + self.R_p * seen.m_t
        rate = end * (s.dz - ring.dz - (s.w * rho.conj()).real + climb * s.orbit)
        N = self._elastic(self.K_face, delta, rate, power=1.5)
        arm = seen.d + rho + z * lean
        slip = seen.v_n + 1j * seen.v_t + 1j * s.W * rho + z * s.w - 1j * ring.speed * arm
        u, oil = np.hypot(rho.real * (s.W - s.orbit) - slip.imag / 2, 1e-3), self.case.lubricant
        film = laws.point_film(oil, 1e7 * self.R**2, self.u_0, self.R_e, self.E) * thermal_factor(
            self.u_0, oil
        )
        X = laws.asperity_share(film * (u / self.u_0) ** 0.7 / self.sigma)
        f = N * coulomb(laws.mixed(self.case.contact.flange_friction, X), slip, self.smoothing / 5)
        on.force += f * seen.n
        on.thrust -= end * N
        on.orbit_torque -= end * N * climb
        on.spin_torque += cross(rho, f)
        on.moment += (z * f + end * N * rho) * s.e_r
        ring.force -= (f * seen.n).sum()
        ring.thrust += end * N.sum()
        ring.torque -= cross(arm, f).sum()
        return N

    def _pockets(self, on, s):
        """Arrays here have a row for each wall."""
        rho = s.position - s.g
        tilt = s.a * s.e_r - s.b
        n = self.walls * s.P_r
        resolve = n.conj()
        V = (s.velocity - s.dg - 1j * s.w_c * rho) * resolve
        tilt_rate = (s.w * s.e_r - s.db - 1j * s.w_c * tilt) * resolve
        delta = ((rho - self.R_p * s.P_r) * resolve).real - self.wall_gap - self.slack
        Q_k = self._slices(self.K_pocket, delta, (tilt * resolve).real, V.real, tilt_rate.real, self.c_bar)
        N, N_z = Q_k.sum(-1), Q_k @ self.z
        surface = self.R * (s.W - s.w_c)
        slip, entraining = surface + V.imag, surface - V.imag
        mu = -self._sliding(
            self.case.cage.pocket_friction,
            slip,
            entraining / 2,
            1e6 * self.R,
            self.R,
            self.E_pocket,
            self.roughness,
        )
        h = self.roughness + np.maximum(-delta, 0)
        oil = self.film_share * self.eta * self.L * self.s_c / (self.s_c + h)
        squeeze = np.minimum(3 * 2**0.5 * np.pi * oil * (self.R / h) ** 1.5, self.film_share * self.cushion)
        normal = N + 2.45 * oil * np.abs(entraining) * self.R / h + squeeze * np.maximum(V.real, 0)
        couette, poiseuille = oil * np.sqrt(self.R / h) * np.array([3.49 * slip, 2.3 * entraining])
        friction = mu * N + couette - poiseuille
        F = -((normal + 1j * friction) * n).sum(0)
        M = -(N_z * (1 + 1j * mu) * n).sum(0)
        T = -self.R * (mu * N + couette + poiseuille).sum(0)
        on.force += F
        on.moment += M
        on.spin_torque += T
        on.cage_force -= F.sum()
        on.cage_moment -= M.sum()
        on.cage_torque -= (cross(rho, F) + cross(tilt, M) + T).sum()
        on.pocket_force = normal.max(0)
        return N

    def _lands(self, on, s, ring):
        """Arrays here have an entry for each land."""
        e = s.g - ring.centre + self.z_l * (s.b - ring.inclination)
        size, n = np.abs(e), np.exp(1j * np.angle(e))
        de = (s.dg - ring.velocity + self.z_l * s.db) * n.conj()
        play, lever = self.C - self.roughness, ring.sigma * self.R_l
        eps = np.minimum(size, play) / self.C
        S = de - 0.5j * (s.w_c + ring.speed) * size
        film = -self.eta * self.R_l * (self.L_l / self.C) ** 3 * short_bearing(eps, S)
        film *= self.s_c / (self.s_c + self.C * (1 - eps))
        shear = 2 * np.pi * self.eta * self.R_l**3 * self.L_l * (s.w_c - ring.speed) / self.C
        shear = shear * ((1 - eps**2) ** -0.5 - ((1 + self.s_c / self.C) ** 2 - eps**2) ** -0.5)
        N = self._elastic(self.K_land, size - play, de.real)
        f_t = N * coulomb(
            self.case.cage.land_friction,
            de.imag + lever * s.w_c - (lever + size) * ring.speed,
            self.smoothing,
        )
        force = (film - N + 1j * f_t) * n
        shared = -size * film.imag / 2
        on.cage_force += force.sum()
        on.cage_moment += force @ self.z_l
        on.cage_torque += (shared - shear + lever * f_t).sum()
        ring.force -= force.sum()
        ring.torque += (shared + shear - (lever + size) * f_t).sum()
        return N

    def _drag(self, on, s, outer):
        """The mist turns half as fast as the cage."""
        v, v_cage = s.r * (s.orbit - outer.speed) / 2, self.R_p * abs(s.w_c - outer.speed) / 2
        on.reynolds["drag"] = Re = np.maximum(self.rho_m * v_cage * self.D / self.eta, TINY)
        torque = 0.5 * laws.drag_coefficient(Re) * self.rho_m * self.D * self.L * v * v_cage * s.r
        on.orbit_torque -= torque
        outer.torque += torque.sum()

    def _churning(self, on, s, outer):
        mist = self.rho_m, self.eta
        on.reynolds["roller"], rollers = laws.churning(*mist, s.W - outer.speed, 0.0, self.R)
        on.reynolds["cage"], cage = laws.churning(*mist, (s.w_c - outer.speed) / 2, self.r_i, self.r_o)
        on.spin_torque -= rollers
        on.cage_torque -= cage
        outer.torque += rollers.sum() + cage
