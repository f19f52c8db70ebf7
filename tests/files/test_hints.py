"""A hint mends a spelling. It never offers a key that means another quantity."""

import pytest

from bearinglab import Case, InputError
from bearinglab.bearing import BallCase
from bearinglab.errors import suggest
from bearinglab.files.any_case import load_any_case
from bearinglab.optimize.geometry import BallProblem, RollerProblem, geometry_problem
from bearinglab.schema import dotted_keys, with_keys

SIZE = {"bore_mm": 40, "outer_diameter_mm": 80, "width_mm": 18}


def refusal(key):
    with pytest.raises(InputError) as error:
        Case.from_dict(with_keys({"bearing": SIZE}, {key: 1}))
    return str(error.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("operation.radial_laod_N", "radial_load_N"),
        ("operation.radial_load", "radial_load_N"),
        ("operation.radial_load_kN", "radial_load_N"),
        ("operation.RadialLoad", "radial_load_N"),
        ("operation.innerspeed_rpm", "inner_speed_rpm"),
        ("lubricant.temp_C", "temperature_C"),
        ("bearing.roler_diamter_mm", "roller_diameter_mm"),
        ("clearance.radial_clearance_mm", "radial_mm"),
        ("bearing.radial_load_N", "operation.radial_load_N"),
        ("operation.temperature_C", "lubricant.temperature_C"),
    ],
)
def test_a_misspelt_key_is_recognised(typed, meant):
    assert f"Did you mean '{meant}'?" in refusal(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "clearance.axial_mm",
        "operation.thrust_load_N",
        "operation.cage_speed_rpm",
        "bearing.inner_diameter_mm",
        "bearing.ball_diameter_mm",
        "bearing.mass_kg",
        "cage.width_mm",
        "cage.outer_diameter_mm",
        "lubricant.viscosity_50C_cSt",
        "lubricant.viscosity_cSt",
        "mounting.inner_temperature_C",
        "mounting.shaft_diameter_mm",
    ],
)
def test_another_quantity_is_not_offered(typed):
    assert "Did you mean" not in refusal(typed)


@pytest.mark.parametrize("model", [Case, BallCase, RollerProblem, BallProblem])
def test_no_key_is_taken_for_a_spelling_of_another(model):
    names = {key.split(".")[-1] for key in dotted_keys(model)}
    confused = {name: hint for name in names if "Did" in (hint := suggest(name, names - {name}, whole=True))}
    # These are a unit apart, and at most one letter.
    assert set(confused) <= {
        "outer_lobes",
        "outer_lobe_um",
        "housing_C",
        "housing_W_K",
        "shaft_C",
        "shaft_W_K",
    }


def test_words_in_any_letter_case(tmp_path):
    words = {
        "bearing.type": "Cylindrical Roller",
        "bearing.profile": "LOGARITHMIC",
        "bearing.roller_material": "Silicon-Nitride",
        "bearing.series": "nu22",
        "cage.material": "PEEK",
        "cage.guidance": "Inner",
        "clearance.group": "c3",
        "mounting.shaft_fit": "K5",
        "mounting.housing_material": "Cast Iron",
        "contact.law": "ISO",
        "study.design": "Face-Centred",
    }
    case = Case.from_dict(with_keys({"bearing": SIZE}, words))
    assert [case.value(key) for key in list(words)[:-1]] == [
        *(
            "cylindrical_roller",
            "logarithmic",
            "silicon_nitride",
            "22",
            "peek",
            "inner",
            "C3",
            "k5",
            "cast_iron",
        ),
        "iso",
    ]
    assert case.study.design == "face-centred"
    (tmp_path / "ball.toml").write_text('[bearing]\ntype = "Deep Groove Ball"\n')
    assert isinstance(
        load_any_case(tmp_path / "ball.toml", [f"bearing.{k}={v}" for k, v in SIZE.items()]), BallCase
    )
    problem = geometry_problem(
        {"envelope": SIZE | {"type": "DEEP_GROOVE_BALL"}, "search": {"maximize": ["Capacity", "FILM"]}}
    )
    assert (type(problem), problem.search.maximize) == (BallProblem, ("capacity", "film"))
