"""Oils as a data sheet gives them, axial load on flanges, the least load, and creep. Expected values are by hand."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearinglab import InputError, load_case, rate
from bearinglab.bearing import Case
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.oils import MINERAL_OILS
from bearinglab.report.rating.words import headline
from bearinglab.schema import with_keys


def catalogue(bore, outside, width, dynamic, static, speed, load):
    sizes = {"bore_mm": bore, "outer_diameter_mm": outside, "width_mm": width}
    return {
        "bearing": sizes | {"dynamic_capacity_N": dynamic, "static_capacity_N": static},
        "operation": {"inner_speed_rpm": speed, "radial_load_N": load},
    }


NU209 = catalogue(45, 85, 19, 69_500, 64_000, 500, 9000)
NU314 = catalogue(70, 150, 35, 236_000, 228_000, 1500, 2500)
NU308 = catalogue(40, 90, 23, 93_000, 78_000, 1500, 8000)
NJ308 = with_keys(NU308, {"bearing.design": "NJ"})


def rated(tables, **changes):
    keys = {key.replace("__", "."): value for key, value in changes.items()}
    return rate(Case.from_dict(with_keys(tables, keys)))


def warning(rating, words):
    return next((text for text in rating.warnings if words in text), "")


def test_one_viscosity_gives_the_mineral_oil_of_that_grade():
    rating = rated(NU209, lubricant__viscosity_40C_cSt=220, lubricant__temperature_C=80)
    assert rating.life["modified"].l10_h == pytest.approx(46_600, rel=2e-3)
    assert rating.inputs.assumed["lubricant.viscosity_100C_cSt"] == pytest.approx(18.8)
    assert "estimated as for a mineral oil" in headline(rating)


def test_without_an_oil_the_basic_life_leads():
    rating = rated(NU209)
    text = headline(rating)
    assert "the oil is a guess" in text and "basic rating life is 30,300 h" in text
    assert "modified life" not in text and not warning(rating, "Use the modified life")
    assert "With this oil" in headline(rated(NU209, lubricant__name="MIL-L-23699"))


def test_a_running_viscosity_is_enough():
    rating = rated(NU209, operation__inner_speed_rpm=1500, lubricant__operating_viscosity_cSt=25)
    assert rating.viscosity_ratio == pytest.approx(25 / (4500 / math.sqrt(1500 * 65)), rel=1e-4)


@given(st.sampled_from(list(MINERAL_OILS)), st.floats(0, 120))
def test_any_one_viscosity_of_a_mineral_oil_gives_back_that_oil(name, celsius):
    oil = Lubricant(name=name, temperature_C=celsius)
    known = oil.model_dump() | {"operating_viscosity_cSt": 1e6 * oil.kinematic_viscosity}
    for key in ("viscosity_40C_cSt", "viscosity_100C_cSt", "operating_viscosity_cSt"):
        found = Lubricant(name="gear oil", temperature_C=celsius, **{key: known[key]})
        assert (found.viscosity, found.pressure_viscosity, found.viscosity_40C_cSt) == pytest.approx(
            (oil.viscosity, oil.pressure_viscosity, oil.viscosity_40C_cSt), rel=2e-3
        )


def test_a_running_viscosity_belongs_to_the_cases_temperature_and_the_points_carry_it_to_theirs():
    points = [{"temperature_C": 40}, {"temperature_C": 100}]
    oil = {"lubricant__operating_viscosity_cSt": 220, "lubricant__temperature_C": 40}
    rating = rated(NU209, study__operating_points=points, **oil)
    assert rating.duty[0].viscosity_ratio / rating.duty[1].viscosity_ratio == pytest.approx(
        220 / 18.8, rel=1e-4
    )
    assert rating.inputs.given["lubricant.temperature_C"] == 40


def test_a_data_sheets_density_shrinks_with_heat_as_a_mineral_oils_does():
    oil = Lubricant(viscosity_40C_cSt=150, density_15C_kg_m3=890, temperature_C=15)
    assert oil.density == pytest.approx(890)
    assert (890 - oil.density_100C_kg_m3) / 85 == pytest.approx(0.63, abs=0.03)


def test_a_named_oil_still_supplies_what_is_left_out():
    oil = Lubricant(name="MIL-L-7808", viscosity_40C_cSt=13, density_40C_kg_m3=940)
    assert (oil.viscosity_100C_cSt, oil.density_100C_kg_m3) == (3.15, 909)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lubricant.name": "gear oil", "lubricant.density_15C_kg_m3": 880}, "also give viscosity_40C_cSt"),
        (
            {"lubricant.operating_viscosity_cSt": 90, "lubricant.viscosity_40C_cSt": 68},
            "Check the viscosities",
        ),
        ({"lubricant.operating_viscosity_cSt": 9e4}, "Check the viscosities"),
        (
            {"lubricant": {"operating_viscosity_cSt": 9, "viscosity_40C_cSt": 68, "viscosity_100C_cSt": 8.6}},
            "contradicts the other viscosities",
        ),
        ({"bearing.design": "NF", "bearing.flanges": "outer"}, "contradicts bearing.design"),
        (
            {"bearing.design": "N", "operation.axial_load_N": 1},
            "an N bearing takes no axial load.*bearing.design",
        ),
        ({"bearing.flanges": "none", "operation.axial_load_N": 1}, "without flanges"),
        ({"bearing.design": "NJ", "operation.axial_load_N": -1}, "one way only"),
        ({"study.operating_points": [{"name": "climb", "axial_load_N": 9}]}, "climb.*bearing.design"),
    ],
)
def test_what_cannot_be_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        rate(Case.from_dict(with_keys(NU308, changes)))


@pytest.mark.parametrize(
    ("design", "ring"), [("NJ", "outer"), ("nup", "outer"), ("N", "inner"), ("NF", "inner")]
)
def test_the_design_says_which_ring_guides(design, ring):
    assert Case.from_dict(with_keys(NU308, {"bearing.design": design})).bearing.flanges == ring


def test_a_light_thrust_costs_no_life_and_is_within_the_sumps_limit():
    rating = rated(NJ308, operation__axial_load_N=1500)
    assert rating.life["basic"].l10_h == pytest.approx(39_500, rel=2e-3)
    assert rating.permissible_axial_load_N == pytest.approx(1800, rel=2e-3)
    assert not warning(rating, "axial load")
    assert rated(NU308).permissible_axial_load_N == 0


def test_a_heavy_thrust_either_way_raises_the_load_and_the_friction():
    free, pushed = rated(NJ308), rated(NU308, bearing__design="NUP", operation__axial_load_N=-3000)
    assert pushed.equivalent_load_N == pytest.approx(0.92 * 8000 + 0.6 * 3000)
    assert pushed.static_safety == free.static_safety
    assert "3,000 N, exceeds the permissible 1,797 N" in warning(pushed, "axial load")
    for maker, watts in pushed.estimates_W.items():
        f2 = (watts - free.estimates_W[maker]) / (3000 * 0.065 * 50 * math.pi)
        assert 0.0005 < f2 < 0.025  # the span of Schaeffler's chart


@pytest.mark.parametrize(
    ("speed", "load", "limit"), [(1500, 2000, 0.4 * 2000), (0, 40_000, 0.075 * 23 * 65**2.1)]
)
def test_the_radial_load_and_the_flanges_strength_also_limit_the_thrust(speed, load, limit):
    rating = rated(NJ308, operation__inner_speed_rpm=speed, operation__radial_load_N=load)
    assert rating.permissible_axial_load_N == pytest.approx(limit)


def test_the_heat_balance_counts_the_thrust():
    ratings = [rated(NJ308, thermal__balance=True, operation__axial_load_N=load) for load in (0, 1500)]
    assert ratings[1].balances[0].temperatures_C["oil"] > ratings[0].balances[0].temperatures_C["oil"] + 3
    heat = sum(ratings[1].as_dict()["heat_W"].values())
    assert heat == pytest.approx(sum(ratings[1].estimates_W.values()) / 2, rel=1e-3)


def test_each_maker_has_its_own_least_load():
    rating = rated(NU314, bearing__reference_speed_rpm=4800)
    assert rating.minimum_load_by_maker_N == pytest.approx({"skf": 1316, "schaeffler": 3800}, abs=0.5)
    assert all(
        words in warning(rating, "minimum load") for words in ("SKF, 1,316", "Schaeffler, 3,800", "sweep")
    )
    # ISO 15312's reference speed is within 7 % of that catalogue's.
    assert rated(NU314).minimum_load_by_maker_N["skf"] == pytest.approx(1316, rel=0.015)
    assert not warning(rated(NU314, operation__radial_load_N=4000), "minimum load")


def test_a_k5_shaft_creeps_under_the_examples_load(examples):
    k5, p5, r6 = (
        rate(load_case(examples / "nu2210.toml", [f"mounting.shaft_fit={f}"])) for f in ("k5", "p5", "r6")
    )
    assert "has 2 um of interference, and the load needs 9 to 18 um" in warning(k5, "creep")
    needed = 0.08 * math.sqrt(50 * 24_000 / 23) + 2.5
    assert k5.interference_um["shaft"] == pytest.approx(
        {"min": 2, "max": 25, "needed": needed, "allowed": 50 + 2.5}, abs=0.05
    )
    assert not warning(p5, "creep") and not warning(p5, "overstress") and warning(r6, "overstress")


def test_the_needed_interference_follows_load_smoothing_and_shaft():
    def needed(**changes):
        return rated(NU209, **changes).interference_um["shaft"]["needed"]

    solid = 0.08 * math.sqrt(45 * 9000 / 19)
    assert needed(mounting__shaft_interference_mm=0.02) == pytest.approx(solid, abs=0.01)
    assert needed(mounting__shaft_fit="m5", mounting__smoothing_um=6) == pytest.approx(solid + 6, abs=0.01)
    heavy = needed(mounting__shaft_interference_mm=0.02, operation__radial_load_N=30_000)
    assert heavy == pytest.approx(0.02 * 30_000 / 19, abs=0.01)
    # Lame, for a raceway of 55 mm on a shaft with a bore of 30 mm.
    ring, tube = (55**2 + 45**2) / (55**2 - 45**2), (45**2 + 30**2) / (45**2 - 30**2)
    hollow = needed(
        mounting__shaft_interference_mm=0.02, mounting__shaft_bore_mm=30, bearing__roller_diameter_mm=10
    )
    assert hollow == pytest.approx(solid * (ring + tube) / (ring + 1), abs=0.01)
