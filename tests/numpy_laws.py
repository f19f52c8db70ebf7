"""The force laws of docs/model.md in plain NumPy and SI, for `numpy_model`."""

import numpy as np

from bearinglab.case.materials import MATERIALS

DRAG_REYNOLDS = np.array([0.1, 1, 10, 100, 1e3, 1e4, 2e5, 5e5])
DRAG_COEFFICIENT = np.array([60, 10, 3, 1.8, 1.0, 1.2, 1.2, 0.3])
LAMINAR_BELOW, TURBULENT_ABOVE = 2.5e5, 3.5e5
TINY = 1e-100


def cross(a, b):
    return (np.conj(a) * b).imag


def reduced_modulus(*materials):
    return 2 / sum((1 - m.poisson_ratio**2) / m.youngs_modulus for m in materials)


def line_stiffness(law, modulus, length):
    if law == "chen":
        return modulus / 8 * 0.39 ** (-10 / 9) * length ** (8 / 9)
    steel = MATERIALS["steel"]
    return 35948e6 * 2 ** (10 / 9) * modulus / reduced_modulus(steel, steel) * length ** (8 / 9)


def profile_drop(bearing, s):
    if bearing.profile == "crowned":
        f = bearing.crown_flat_fraction
        return 1e-6 * bearing.crown_drop_um * np.maximum(s**2 - f**2, 0) / (1 - f**2)
    if bearing.profile == "logarithmic":
        return -0.00035 * 1e-3 * bearing.roller_diameter_mm * np.log(1 - s**2)
    return np.zeros_like(s)


def coulomb(mu, slip, smoothing):
    """Friction for each unit of normal force, at a real or complex slip."""
    return -mu * slip / np.sqrt(np.abs(slip) ** 2 + smoothing**2)


def asperity_share(film_ratio):
    return np.exp(-1.8 * film_ratio**1.2)


def mixed(mu, X):
    return mu * (X + 0.2 * (1 - X))


def point_film(oil, load, u, R, E):
    """Hamrock and Dowson's least film of a circular contact."""
    U, G, W = oil.viscosity * u / (E * R), oil.pressure_viscosity * E, load / (E * R**2)
    return 3.63 * R * U**0.68 * G**0.49 * W**-0.073 * (1 - np.exp(-0.68))


def short_bearing(eps, S):
    """The integral of max(S . k, 0) k / (1 - eps n . k)^3 over all directions k, in the frame (n, t)."""
    Y = 1 - eps**2
    size = np.sqrt(S.real**2 + Y * S.imag**2)
    j = eps * S.real / (size + TINY)
    gamma = np.arccos(-j)
    sine = np.sin(gamma)
    along = gamma + j * sine
    return (2 * eps * size * (sine + j * gamma) + S.real * along) / Y**2.5 + 1j * S.imag * along / Y**1.5


def on_a_spring(K, compliance, delta):
    """The slope of the energy (9 / 19) K delta^(19 / 9) / (1 + a)."""
    delta = np.maximum(delta, 0)
    a = 18 / 19 * compliance * K * delta ** (1 / 9)
    return K * delta ** (10 / 9) * (1 / (1 + a) - a / 19 / (1 + a) ** 2)


def gupta(s, B, C, D):
    return (B * s - D) * np.exp(-C * s) + D


def traction_over_slip(oil, s, pressure, film):
    """Gupta's curve, with the first slope and the top of a thermal Newtonian film at that Hertz pressure."""
    if oil.fixed_traction:
        s = np.hypot(s, 1e-5)
        return oil.traction_factor * gupta(s, oil.traction_b_s_m, oil.traction_c_s_m, oil.traction_d) / s
    B, C, D = 0.102, 1.547, 0.036
    felt, mean = 0.88 * pressure, np.pi / 4 * pressure
    thickening = oil.pressure_viscosity * np.minimum(felt, 0.35e9)
    thickening += 0.42e-9 * oil.pressure_viscosity_40C_per_GPa * np.maximum(felt - 0.35e9, 0)
    eta = oil.viscosity * np.exp(thickening)
    steep = np.minimum(eta / (film * mean) / (B + C * D), 4)
    top = 0.6627 * np.sqrt(8 * oil.conductivity_W_mK * eta / 0.04) / (film * mean)
    height = np.minimum(top / gupta(1 / C + D / B, B, C, D), 1)
    scaled = np.hypot(s * steep / height, 1e-5)
    return oil.traction_factor * steep * gupta(scaled, B, C, D) / scaled


def inlet_resistance(oil, Q, u, E, R_x, L, layer):
    """On each surface, at the entraining speed u > 0."""
    U = 2 * oil.viscosity * u / (E * R_x)
    rigid, elastic = 1.42 * np.sqrt(U * Q / (L * E * R_x)), 1.47 * U**0.75
    flooded = E * R_x * L * rigid / (1 + (rigid / elastic) ** 10) ** 0.1
    dry = 12 * oil.viscosity * u * R_x * L / (np.sqrt(2 * R_x * layer) + TINY)
    heating = oil.viscosity * oil.temperature_viscosity * u**2 / oil.conductivity_W_mK
    return flooded**2 / (flooded + dry) / (1 + 0.29 * heating**0.78)


def drag_coefficient(Re):
    table = np.exp(np.interp(np.log(Re), np.log(DRAG_REYNOLDS), np.log(DRAG_COEFFICIENT)))
    return np.where(Re < DRAG_REYNOLDS[0], 6 / Re, table)


def churning(rho, eta, w, r_i, r_o):
    """The Reynolds number and the torque."""
    Re = np.maximum(rho * r_o**2 * np.abs(w) / eta, TINY)
    turbulent = np.interp(Re, (LAMINAR_BELOW, TURBULENT_ABOVE), (0, 1))
    laminar, rough = 3.87 / Re**0.5 * r_o * (r_o**4 - r_i**4), 0.146 / Re**0.2 * (r_o**5 - r_i**5)
    return Re, 0.5 * rho * w * np.abs(w) * ((1 - turbulent) * laminar + turbulent * rough)
