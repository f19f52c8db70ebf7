"""The cage's bars against finite elements, and what their yielding, stress and wear do in a run."""

import numpy as np
import pytest
import skfem
from skfem.helpers import sym_grad
from skfem.models.elasticity import linear_elasticity, linear_stress

from bearinglab.dynamics import simulate
from bearinglab.dynamics.cage_bars import bar_of, fatigue_safety
from bearinglab.files import load_case

BAYS = 3  # on either side of the loaded bar


def ladder(bar):
    """Half of the unrolled cage in plane stress: x runs around it, and y from the middle of the bars outwards."""
    pitch, half = bar.width + bar.ring_span, bar.length / 2
    edges = np.ravel([[i * pitch - bar.width / 2, i * pitch + bar.width / 2] for i in range(-BAYS, BAYS + 1)])
    x = np.unique(np.linspace(edges[:-1], edges[1:], 9))
    stops = np.unique([0, bar.loaded / 2, half, half + bar.ring_width])
    mesh = skfem.MeshQuad.init_tensor(x, np.unique(np.linspace(stops[:-1], stops[1:], 9)))
    return mesh.remove_elements(
        lambda at: (at[1] < half) & (abs((at[0] + pitch / 2) % pitch - pitch / 2) > bar.width / 2)
    )


def by_finite_elements(bar):
    """For a unit force: the bar's mean deflection against the side ring, and its bending stress at the root."""
    mesh, element = ladder(bar), skfem.ElementVector(skfem.ElementQuad2())
    modulus, ratio = bar.modulus, bar.poisson_ratio
    lame = modulus * ratio / (1 - ratio**2), modulus / (2 + 2 * ratio)
    basis = skfem.Basis(mesh, element)
    # On the whole section, since the contact's own law holds the local dent.
    inside = mesh.elements_satisfying(lambda at: (abs(at[0]) < bar.width / 2) & (at[1] < bar.loaded / 2))
    push = skfem.LinearForm(lambda v, _: v[0] / (bar.width * bar.loaded * bar.height))
    load = push.assemble(skfem.Basis(mesh, element, elements=inside))
    ends = basis.get_dofs(lambda at: np.isclose(abs(at[0]), mesh.p[0].max())).all()
    middle = basis.get_dofs(lambda at: at[1] == 0).all("u^2")
    stiffness = linear_elasticity(*lame).assemble(basis)
    u = skfem.solve(*skfem.condense(stiffness, load, D=np.union1d(ends, middle)))
    joint = (basis.probes(np.array([[0.0], [bar.length / 2 + bar.ring_width / 2]])) @ u)[0]

    # The corner's peak is a singularity, so the root's stress is that of the moment which its section carries.
    cut = mesh.facets_satisfying(lambda at: (at[1] == 0) & (abs(at[0]) < bar.width / 2))
    section = skfem.FacetBasis(mesh, element, facets=cut)
    bending = skfem.Functional(lambda w: linear_stress(*lame)(sym_grad(w.u))[1, 1] * w.x[0] * bar.height)
    at_middle = abs(bending.assemble(section, u=section.interpolate(u)))
    at_root = abs(bar.length / 4 - bar.loaded / 8 - at_middle)
    per_moment = 6 / (bar.height * bar.width**2)
    return 2 * bar.height * load @ u - joint, per_moment * at_root, per_moment * at_middle


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("chen2022", []),
        ("nu215", []),
        ("aero-118", []),
        ("nu215", ["cage.material=polyamide", "cage.land_width_mm=2", "bearing.rollers=19"]),
        ("nu215", ["cage.material=brass", "cage.land_width_mm=4", "bearing.rollers=16"]),
    ],
)
def test_stiffness_and_stress_agree_with_finite_elements(examples, name, changes):
    bar = bar_of(load_case(examples / f"{name}.toml", changes))
    compliance, root, middle = by_finite_elements(bar)
    assert 1 / bar.compliance == pytest.approx(1 / compliance, rel=0.2)
    # The roots of Chen's stout bars carry almost no moment: 4 % of that in the middle.
    assert bar.stresses(1.0) == pytest.approx((root, middle), rel=0.2, abs=0.02 * middle)


def test_speed_alone_uses_the_hoop_stress_of_a_thin_ring(chen):
    bar, (inside, outside) = bar_of(chen), chen.cage.diameters_mm(chen.bearing)
    radius = (inside + outside) / 4e3
    rings_alone = chen.with_values(
        {"cage.mass_kg": 7830 * 2 * np.pi * radius * 2 * bar.ring_width * bar.height}
    )
    hoop_MPa = 7830 * (radius * 5000) ** 2 / 1e6
    assert fatigue_safety(rings_alone, 0, 5000) == pytest.approx(chen.cage.tensile_strength_MPa / hoop_MPa)


def test_a_flexible_cage_lowers_the_impact_force(examples):
    case = load_case(
        examples / "nu215.toml", ["simulation.settle_revolutions=5", "simulation.revolutions=40"]
    )
    flexible, rigid = (simulate(case.with_values({"cage.flexible": on})).responses for on in (True, False))
    assert flexible["impact_force_N"] < 0.7 * rigid["impact_force_N"]


def test_pocket_wear_is_archards_of_the_friction_work(chen):
    """The pockets are so rough that their asperities carry all the load."""
    run = simulate(
        chen.with_values(
            {"simulation.settle_revolutions": 5, "simulation.revolutions": 10, "cage.roughness_um": 20}
        )
    )
    load_times_speed = run.power_by_source_W["pocket_friction"] / chen.cage.pocket_friction
    expected = 3600 * chen.cage.wear_mm3_Nm * load_times_speed
    assert run.responses["pocket_wear_mm3_h"] == pytest.approx(expected, rel=0.02)


def test_a_land_wears_only_where_its_film_fails(chen):
    whirling = chen.with_values({"simulation.settle_revolutions": 10, "simulation.revolutions": 10})
    dry = simulate(whirling.with_values({"lubricant.oil_fraction": 0, "cage.unbalance_g_mm": 60}))
    rubbing = dry.power_by_source_W["land"] / chen.cage.land_friction
    assert dry.responses["land_wear_mm3_h"] == pytest.approx(3600 * chen.cage.wear_mm3_Nm * rubbing, rel=0.02)
    assert simulate(whirling).responses["land_wear_mm3_h"] < 0.01 * dry.responses["land_wear_mm3_h"]
