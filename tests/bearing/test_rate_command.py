import math
import pickle
from dataclasses import asdict, replace

import pytest

from bearinglab import rate
from bearinglab.bearing.life import lamina_life_hours
from bearinglab.files.any_case import load_any_case
from bearinglab.files.toml import load_case


@pytest.fixture
def rated(cli, examples):
    def run(name, *changes, flags=()):
        outcome = cli("rate", examples / f"{name}.toml", "--json", *flags, *(f"--set={c}" for c in changes))
        assert outcome.code == 0, outcome.err
        return outcome.json

    return run


@pytest.mark.parametrize("name", ["nu215", "nu2210", "6206"])
def test_the_rating_gives_the_json_of_the_command(rated, examples, name):
    rating = rate(load_any_case(examples / f"{name}.toml", ["lubricant.traction_factor=2"]), 99)
    printed = rated(name, "lubricant.traction_factor=2", flags=["--reliability", 99])
    assert rating.as_dict() == printed
    assert "lubricant.traction_factor" in rating.inputs.unused
    assert printed.keys() - asdict(rating).keys() == {"given", "assumed", "unused"}
    assert replace(rating).as_dict() == pickle.loads(pickle.dumps(rating)).as_dict() == printed


def test_nu215_meets_its_catalogue(rated, examples):
    result = rated("nu215", flags=["--reliability", 99])
    assert result["dynamic_capacity_N"] == pytest.approx(129_700, abs=50)
    assert result["static_capacity_N"] == pytest.approx(156_000, abs=50)
    basic = result["life"]["basic"]
    assert basic["l10_million_revolutions"] == pytest.approx((129_726 / 5000) ** (10 / 3), rel=1e-4)
    assert basic["l10_h"] == pytest.approx(basic["l10_million_revolutions"] * 1e6 / 60 / 3600)
    assert basic["at_reliability_h"] / basic["l10_h"] == pytest.approx(0.25, abs=0.005)
    assert result["life"]["lamina"]["l10_h"] == pytest.approx(
        lamina_life_hours(load_case(examples / "nu215.toml"))
    )
    assert len(result["roller_loads_N"]) == 18
    assert "bearing.roughness_um" in result["assumed"]


def test_the_static_capacity_gives_the_stress_that_defines_it(rated):
    """ISO 76 takes 5 F / Z for the largest load; without clearance it is 4.085 F / Z."""
    result = rated("nu215", "clearance.radial_mm=0", f"operation.radial_load_N={156_031 * 5 / 4.085}")
    assert result["inner_raceway"]["contact_stress_MPa"] == pytest.approx(4000, rel=0.01)
    ratio = result["outer_raceway"]["contact_stress_MPa"] / result["inner_raceway"]["contact_stress_MPa"]
    assert ratio == pytest.approx(math.sqrt(88.5 / 118.5))
    assert any("static capacity" in warning for warning in result["warnings"])


def test_film_by_dowsons_dimensional_form(rated, examples):
    result, oil = rated("nu215"), load_case(examples / "nu215.toml").lubricant
    radius = 1 / (1 / 0.0075 + 1 / 0.04425)
    speed = 0.04425 * (3600 - 1800 * 88.5 / 103.5) * math.pi / 30
    line_load = result["roller_loads_N"][0] / 0.01536
    film = 2.65 * oil.pressure_viscosity**0.54 * (oil.viscosity * speed) ** 0.7 * radius**0.43
    film *= (208e9 / 0.91) ** -0.03 * line_load**-0.13
    inner = result["inner_raceway"]
    assert inner["isothermal_film_um"] == pytest.approx(1e6 * film)
    assert 0.8e6 * film < inner["film_um"] < 1e6 * film
    assert inner["lambda_ratio"] == pytest.approx(inner["film_um"] / 0.1)


def test_defect_frequencies_of_a_6205(rated):
    """The multiples of shaft speed that are quoted for the drive-end bearing of Case Western's fault data."""
    result = rated(
        "6206",
        "bearing.pitch_diameter_mm=39.04",
        "bearing.ball_diameter_mm=7.94",
        "operation.inner_speed_rpm=60",
    )
    quoted = {
        "cage_Hz": 0.39828,
        "outer_defect_Hz": 3.5848,
        "inner_defect_Hz": 5.4152,
        "roller_defect_Hz": 4.7135,
    }
    assert {key: result["frequencies"][key] for key in quoted} == pytest.approx(quoted, rel=1e-4)


def test_only_the_difference_of_speeds_reaches_film_and_defects(rated):
    one = rated("nu215")
    both = rated("nu215", "operation.inner_speed_rpm=-2600", "operation.outer_speed_rpm=1000")
    assert both["inner_raceway"] == pytest.approx(one["inner_raceway"])
    assert both["life"]["basic"] == pytest.approx(one["life"]["basic"])
    assert both["frequencies"]["outer_defect_Hz"] == pytest.approx(one["frequencies"]["outer_defect_Hz"])


@pytest.mark.parametrize("groove", [0.515, 0.54])
def test_conformity_scales_the_life_at_standard_grooves_once(rated, groove):
    standard = rated("6206", "bearing.inner_conformity=0.52", "bearing.outer_conformity=0.52")
    result = rated("6206", f"bearing.inner_conformity={groove}")
    l10 = standard["life"]["basic"]["l10_million_revolutions"]
    assert l10 == pytest.approx((standard["dynamic_capacity_N"] / 2000) ** 3)
    for name in ("lundberg_palmgren", "zaretsky"):
        assert result["life"][name]["l10_million_revolutions"] == pytest.approx(
            l10 * result["conformity"][name]
        )


def test_ball_capacity_with_its_grooves_is_ranas(rated):
    assert rated("6206")["groove_capacity_N"] == pytest.approx(1.3 * 18113.18, rel=1e-6)


@pytest.mark.parametrize("name", ["nu215", "6206"])
def test_undefined_figures_are_null(rated, name):
    unloaded, still = rated(name, "operation.radial_load_N=0"), rated(name, "operation.inner_speed_rpm=0")
    assert unloaded["life"]["basic"]["l10_h"] is unloaded["inner_raceway"]["film_um"] is None
    assert not any(unloaded["roller_loads_N"])
    assert still["life"]["basic"]["l10_h"] is None
    assert still["life"]["basic"]["l10_million_revolutions"] > 0
    assert still["inner_raceway"]["film_um"] == 0
    assert rated(name, "operation.radial_load_N=1e-300")["life"]["basic"]["l10_h"] is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("operation.inner_speed_rpm=20", "Lambda"),
        ("operation.inner_speed_rpm=30000", "outer raceway"),
        ("operation.radial_load_N=70000", "half the dynamic"),
        ("operation.misalignment_mrad=2", "misalignment"),
        ("bearing.roller_material=silicon_nitride", "steel rollers"),
    ],
)
def test_warns_outside_the_methods(rated, change, words):
    assert rated("nu215", "bearing.profile=logarithmic")["warnings"] == []
    assert any(words in warning for warning in rated("nu215", change)["warnings"])


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("6206", ["clearance.radial_mm=-0.099", "bearing.inner_conformity=0.57"]),
        ("nu215", ["operation.misalignment_mrad=20", "operation.radial_load_N=60000"]),
    ],
)
def test_warns_of_dents_that_the_static_safety_hides(rated, name, changes):
    result = rated(name, *changes)
    assert result["static_safety"] > 2
    assert any("at which raceways dent" in warning for warning in result["warnings"])
    assert not any("dent" in warning for warning in rated(name)["warnings"])


@pytest.mark.parametrize("name", ["nu215", "6206"])
def test_tables_and_page(cli, examples, tmp_path, name):
    page = tmp_path / "rating.html"
    outcome = cli("rate", examples / f"{name}.toml", "--out", page, "--set", "bearing.name=<b>$x")
    assert "BPFO" in outcome.out
    assert "Rating of &lt;b&gt;$x" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("6206", ["--set", "bearing.balls=15"], "At most 14"),
        ("6206", ["--set", "bearing.ball_diameter_mm=16"], "bearing.ball_diameter_mm"),
        ("6206", ["--set", "bearing.pitch_diameter_mm=55"], "between 40 and 52"),
        ("6206", ["--set", "bearing.inner_conformity=52"], "bearing.inner_conformity"),
        ("6206", ["--set", "clearance.radial_mm=10"], "write 0.01"),
        ("6206", ["--set", "bearing.type=deep_grove_ball"], "Did you mean 'deep_groove_ball'"),
        ("nu215", ["--reliability", "nan"], "90 to 99.95"),
        ("nu215", ["--out", "rating.csv"], ".html"),
        ("nu202-geometry", [], "bearinglab geometry"),
    ],
)
def test_bad_input(cli, examples, name, arguments, words):
    outcome = cli("rate", examples / f"{name}.toml", *arguments)
    assert outcome.code == 2
    assert words in outcome.err
