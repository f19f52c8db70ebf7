"""What an application engineer brings: a catalogue's ratings, a duty cycle, an axial load, an oil and fits."""

import re

import pytest

from bearinglab.bearing import BallCase, Case, rate
from bearinglab.bearing.capacity import standard_capacities
from bearinglab.files.toml import write_toml
from bearinglab.schema import with_keys
from bearinglab.tolerance import running_clearances

NU208 = {"bearing": {"bore_mm": 40, "outer_diameter_mm": 80, "width_mm": 18}}
NU2210 = {"bearing": {"bore_mm": 50, "outer_diameter_mm": 90, "width_mm": 23}}
ENVELOPE_6207 = {
    "bearing": {"type": "deep_groove_ball", "bore_mm": 35, "outer_diameter_mm": 72, "width_mm": 17}
}
BALLS_6207 = with_keys(ENVELOPE_6207, {"bearing.balls": 9, "bearing.ball_diameter_mm": 11.112})
FITS = {
    "clearance": {"group": "C3"},
    "mounting": {"shaft_interference_mm": 0.02, "temperature_difference_C": 10},
}
SHORT = {"simulation": {"settle_revolutions": 0.2, "revolutions": 0.3}}


def running(load, speed=1500, **more):
    return {"operation": {"inner_speed_rpm": speed, "radial_load_N": load, **more}}


def duty(*points):
    return {"study": {"operating_points": list(points)}}


@pytest.fixture
def run(cli, tmp_path):
    def command(name, tables, *flags):
        write_toml(tmp_path / "case.toml", tables)
        return cli(name, tmp_path / "case.toml", *flags)

    return command


@pytest.fixture
def rated(run):
    def result(tables):
        outcome = run("rate", tables, "--json")
        assert outcome.code == 0, outcome.err
        return outcome.json

    return result


def warns(result, words):
    return any(words in warning for warning in result["warnings"])


def test_a_duty_cycle_has_the_life_of_its_mean_load(rated):
    points = duty({"weight": 70, "radial_load_N": 2000}, {"weight": 30, "radial_load_N": 9000})
    result = rated(NU208 | running(2000) | points)
    assert result["equivalent_load_N"] == pytest.approx(6301, abs=0.5)
    assert result["life"]["basic"] == pytest.approx(rated(NU208 | running(6301))["life"]["basic"], rel=1e-3)
    heavy = 30 * 4.5 ** (10 / 3)
    assert [p["damage_pct"] for p in result["duty"]] == pytest.approx(
        [7000 / (70 + heavy), 100 * heavy / (70 + heavy)]
    )
    assert result["static_safety"] == pytest.approx(result["static_capacity_N"] / 9000)


@pytest.mark.parametrize("bearing", [NU208, BALLS_6207], ids=["rollers", "balls"])
def test_miners_rule_joins_the_hours_of_each_point_alone(rated, bearing):
    points = [
        {"weight": 5, "inner_speed_rpm": 300, "radial_load_N": 6000, "temperature_C": 40},
        {"weight": 3, "inner_speed_rpm": -4000, "radial_load_N": 2500, "temperature_C": 90},
        {"weight": 2, "inner_speed_rpm": 0, "radial_load_N": 9000, "temperature_C": 20},
    ]
    bearing = bearing | {"clearance": {"group": "C3"}}  # the same parts at each point
    alone = [
        rated(
            bearing
            | running(p["radial_load_N"], p["inner_speed_rpm"])
            | {"lubricant": {"temperature_C": p["temperature_C"]}}
        )
        for p in points[:2]
    ]
    for kind, life in rated(bearing | duty(*points))["life"].items():
        first, second = (each["life"][kind]["l10_h"] for each in alone)
        assert life["l10_h"] == pytest.approx(1 / (0.5 / first + 0.3 / second)), kind


def test_a_default_is_listed_as_the_operating_points_took_it(rated):
    assert rated(BALLS_6207 | duty({"axial_load_N": 900}))["assumed"]["operation.radial_load_N"] == 0


def test_an_axial_load_on_balls(rated):
    result = rated(BALLS_6207 | running(2000, axial_load_N=1200))
    assert result["equivalent_load_N"] == pytest.approx(2960, rel=0.005)
    assert result["life"]["basic"]["l10_h"] == pytest.approx((25_700 / 2960) ** 3 / 0.09, rel=0.01)
    assert min(result["roller_loads_N"]) > 0


@pytest.mark.parametrize("command", ["rate", "simulate"])
def test_an_axial_load_on_rollers_is_refused_without_flanges_for_it(run, command):
    outcome = run(command, NU208 | running(2000, axial_load_N=1200))
    assert outcome.code == 2
    assert "bearing.design" in outcome.err and "Did you mean" not in outcome.err


def test_a_catalogues_capacity_gives_the_catalogues_life(rated):
    result = rated(with_keys(ENVELOPE_6207, {"bearing.dynamic_capacity_N": 25_700}) | running(2000))
    assert result["life"]["basic"]["l10_h"] == pytest.approx(23_576, abs=0.5)
    assert result["capacity_origin"] == {"dynamic": "given", "static": "guessed"}


def test_thin_oil_shortens_the_modified_life(rated):
    result = rated(
        BALLS_6207 | running(4000, 3000) | {"lubricant": {"name": "ISO VG 10", "temperature_C": 80}}
    )
    assert result["viscosity_ratio"] == pytest.approx(0.33, abs=0.005)
    assert result["life"]["basic"]["l10_h"] == pytest.approx(1469, abs=1)
    assert 147 < result["life"]["modified"]["l10_h"] < 500
    assert warns(result, "oil is too thin")
    assert not rated(BALLS_6207 | running(4000, 3000) | {"lubricant": {"name": "ISO VG 68"}})["warnings"]


def test_a_load_below_the_minimum_is_warned_of(rated):
    result = rated(BALLS_6207 | running(40))
    assert result["minimum_load_N"] == pytest.approx(257, abs=0.5)
    assert warns(result, "40 N, is below the minimum load of 0.01 C")
    assert not warns(rated(BALLS_6207 | running(260)), "minimum load")


def test_running_clearance_from_a_group_and_fits(rated, run):
    tables = NU208 | FITS | running(4000)
    result = rated(tables)
    assert result["running_clearance_mm"] == pytest.approx({"min": 0.020, "max": 0.045}, abs=0.0005)
    for end, made in (("min", 0.045), ("max", 0.070)):
        clearance = result["running_clearance_mm"][end]
        assert running_clearances(Case.from_dict(tables), {"radial": made})["radial"] == pytest.approx(
            clearance
        )
        there = rated(NU208 | running(4000) | {"clearance": {"radial_mm": clearance}})
        assert result["life_at_clearance_h"][end] == pytest.approx(there["life"]["lamina"]["l10_h"])
    simulated = run("simulate", tables | SHORT, "--json").json
    assert simulated["assumed"]["clearance.radial_mm"] == pytest.approx(0.0325, abs=0.0005)


def test_fits_by_class_are_their_interferences(rated):
    """40 m6 is +25/+9 um, and the bore 0/-12."""
    by_class, by_size = (
        rated(NU208 | running(4000) | {"mounting": mounting})
        for mounting in ({"shaft_fit": "m6"}, {"shaft_interference_mm": [0.009, 0.037]})
    )
    assert by_class["running_clearance_mm"] == pytest.approx(by_size["running_clearance_mm"])
    assert by_class["assumed"]["clearance.group"] == "CN"
    assert warns(by_class, "preload")


def test_geometry_avoids_long_rollers_and_warns_if_they_are_allowed(run, rated):
    wide = {"envelope": {"bore_mm": 50, "outer_diameter_mm": 72, "width_mm": 30}}
    usual, lifted = (
        run("geometry", wide | more, "--json").json for more in ({}, {"limits": {"max_length_ratio": 9}})
    )
    for result, ratio in ((usual, 2.5), (lifted, 3.7)):
        choice = result["choice"]
        assert choice["effective_length_mm"] / choice["roller_diameter_mm"] == pytest.approx(ratio, rel=0.01)
        assert warns(result, "ISO 281 rates") and warns(result, "2.5 diameters")
    long = {"bearing": wide["envelope"] | {"roller_diameter_mm": 6, "effective_length_mm": 22}}
    assert warns(rated(long), "3.67 diameters long")
    assert not warns(rated({"bearing": wide["envelope"]}), "diameters long")


def test_the_headline_says_when_a_capacity_is_guessed(run):
    assert "guessed internal sizes" in run("rate", NU2210).out.splitlines()[0]
    told = with_keys(NU2210, {"bearing.dynamic_capacity_N": 92_000, "bearing.static_capacity_N": 88_000})
    assert run("rate", told).out.startswith("C is 92 kN and C0 88 kN, as given.")


@pytest.mark.parametrize(
    ("kind", "file", "dynamic", "static"),
    [(Case, NU2210, 92_000, 88_000), (BallCase, ENVELOPE_6207, 25_700, 15_300)],
)
def test_the_guessed_internals_give_the_catalogues_ratings(kind, file, dynamic, static):
    ratings = {"bearing.dynamic_capacity_N": dynamic, "bearing.static_capacity_N": static}
    computed = standard_capacities(kind.from_dict(with_keys(file, ratings)).bearing)
    assert computed.static == pytest.approx(static, rel=0.02)
    # Makers raise C by up to a fifth over the standard's.
    assert 0.8 * dynamic < computed.dynamic < 1.05 * dynamic


def test_centrifugal_force_shortens_the_lamina_life_alone():
    slow, fast = (rate(Case.from_dict(NU208 | running(1000, speed))).life for speed in (10, 40_000))
    assert fast["basic"].l10_million_revolutions == slow["basic"].l10_million_revolutions
    assert fast["lamina"].l10_million_revolutions < 0.5 * slow["lamina"].l10_million_revolutions


def test_the_record_shows_every_given_input(run, tmp_path):
    given = {
        "bearing.fatigue_limit_N": 7654.3,
        "lubricant.contamination_factor": 0.37,
        "cage.mass_kg": 0.0789,
    }
    tables = with_keys(NU208 | FITS | duty({"name": "<i>lift", "radial_load_N": 4321.5}), given)
    assert run("rate", tables, "--out", tmp_path / "record.html").code == 0
    text = " ".join(re.sub("<[^>]*>", " ", (tmp_path / "record.html").read_text("utf-8")).split())
    for key, value in (given | {"clearance.group": "C3", "bearing.bore_mm": 40}).items():
        assert f"{key} {value}" in text
    assert "name = &lt;i&gt;lift, radial_load_N = 4321.5" in text
    assert "cage.mass_kg plays no part" in text
