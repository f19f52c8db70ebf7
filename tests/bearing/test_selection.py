"""`rate --select`, against `rate` on each combination."""

import json
import random

import pytest

from bearinglab import InputError, load_case, rate
from bearinglab.bearing import BallCase, Case, select_fits, selection
from bearinglab.files.toml import write_toml
from bearinglab.report.rating.selection import selection_headline
from bearinglab.schema import with_keys

POINTS = [
    dict(zip(("name", "weight", "inner_speed_rpm", "radial_load_N", "temperature_C"), row, strict=True))
    for row in (
        ("heavy", 5, 3000, 14_000, 110),
        ("cruise", 70, 9000, 3000, 90),
        ("coast", 24, 14_000, 300, 60),
        ("cold start", 1, 3000, 5000, -30),
    )
]
GEARBOX = {
    "bearing": {
        "bore_mm": 35,
        "outer_diameter_mm": 72,
        "width_mm": 23,
        "pitch_diameter_mm": 54,
        "rollers": 14,
    }
    | {
        "roller_diameter_mm": 10,
        "roller_length_mm": 15,
        "dynamic_capacity_N": 69_500,
        "static_capacity_N": 63_000,
    },
    "mounting": {"housing_material": "aluminium", "housing_diameter_mm": 95, "shaft_bore_mm": 15}
    | {"temperature_difference_C": [0, 15]},
    "lubricant": {"viscosity_40C_cSt": 26, "viscosity_100C_cSt": 5.6},
    "operation": {"misalignment_mrad": 0.5},
    "study": {"operating_points": POINTS},
}
MOTOR = {
    "bearing": {"type": "deep_groove_ball", "bore_mm": 50, "outer_diameter_mm": 110, "width_mm": 27},
    "lubricant": {"name": "ISO VG 68"},
    "operation": {"inner_speed_rpm": 3000, "radial_load_N": 3000, "axial_load_N": 600},
}
WHEEL = {
    "bearing": {"bore_mm": 60, "outer_diameter_mm": 110, "width_mm": 28},
    "operation": {"inner_speed_rpm": 0, "outer_speed_rpm": 600, "radial_load_N": 4000},
}
CASES = {
    "gearbox": GEARBOX,
    "motor": MOTOR,
    "wheel": WHEEL,
    "balanced": with_keys(MOTOR, {"thermal.balance": True, "operation.radial_load_N": 1500}),
}
WARNINGS = {"preload": "of preload", "creep": "may creep", "overstress": "overstresses"}


def case_of(tables, changes=None):
    return (BallCase if "type" in tables["bearing"] else Case).from_dict(with_keys(tables, changes or {}))


@pytest.mark.parametrize("name", CASES)
def test_each_choice_is_what_rate_finds_for_it(name):
    case, draw = case_of(CASES[name]), random.Random(0)
    found = select_fits(case)
    lives = [choice.life_h for choice in found.choices]
    assert lives == sorted(lives, reverse=True)
    for choice in [
        found.choices[0],
        *draw.choices(found.choices, k=3),
        *found.rejected[:3],
        *draw.sample(found.rejected, 6),
    ]:
        rating = rate(case.with_values(choice.changes()))
        warned = {kind for kind, words in WARNINGS.items() if any(words in text for text in rating.warnings)}
        assert warned == {fault.kind for fault in choice.faults}, choice
        # In a balance, a choice whose middle is preloaded heats itself further.
        if name != "balanced" or choice.running_clearance_mm.middle > 0:
            assert choice.running_clearance_mm._asdict() == pytest.approx(
                rating.running_clearance_mm, abs=1e-5
            )
        if not choice.faults:
            assert choice.life_h == pytest.approx(min(rating.life_at_clearance_h.values()), rel=1e-3)


def test_given_keys_are_held_and_a_failure_says_why_and_where():
    held = {"clearance.group": "C3", "mounting.shaft_fit": "k5", "mounting.housing_fit": "M6"}
    found = select_fits(case_of(GEARBOX, held))
    assert (found.choices, found.held, found.nearest.changes()) == ((), held, held)
    assert [(f.kind, f.point) for f in found.nearest.faults] == [
        ("creep", "heavy"),
        ("preload", "cold start"),
    ]
    assert "Left free, the best is group C4 with shaft n5" in selection_headline(found)


def test_a_held_size_takes_the_place_of_its_group_or_class():
    held = {
        "clearance.state": "unmounted",
        "clearance.radial_mm": 0.04,
        "mounting.shaft_interference_mm": 0.012,
    }
    found = select_fits(case_of(MOTOR, held))
    assert {(choice.group, choice.shaft_fit) for choice in found.choices} == {(None, None)}
    assert found.choices[0].running_clearance_mm._asdict() == pytest.approx(found.rating.running_clearance_mm)
    with pytest.raises(InputError, match=r"clearance\.radial_mm: it fixes the running"):
        select_fits(case_of(MOTOR, {"clearance.radial_mm": 0.02}))


def test_if_none_works_the_nearest_misses_by_the_least():
    found = select_fits(case_of(MOTOR, {"operation.radial_load_N": 30_000, "mounting.housing_fit": "H7"}))
    assert not found.choices and found.nearest.miss_um == min(choice.miss_um for choice in found.rejected)
    assert "The nearest is" in selection_headline(found)


def test_interpolated_lives_are_close_to_the_exact_ones(monkeypatch):
    case = case_of(WHEEL, {"clearance.group": "C4"})
    exact = {str(choice.changes()): choice.life_h for choice in select_fits(case).choices}
    monkeypatch.setattr(selection, "_MOST_LIVES", 16)
    rough = {str(choice.changes()): choice.life_h for choice in select_fits(case).choices}
    assert rough == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("changes", [{"operation.inner_speed_rpm": 0}, {"operation": {"radial_load_N": 0}}])
def test_a_bearing_that_stands_or_has_no_load_still_gets_a_choice(changes):
    found = select_fits(case_of(MOTOR, changes | {"mounting.housing_fit": "H7"}))
    assert selection_headline(found).startswith("Choose")
    json.dumps(found.as_dict(), allow_nan=False)


def test_the_command_gives_the_functions_json_and_a_record_with_every_choice(cli, examples, tmp_path):
    tables = load_case(examples / "nj308.toml").given() | {"clearance": {"group": "C4"}}
    tables["study"]["operating_points"][2]["name"] = "<b>cold $"
    write_toml(path := tmp_path / "case.toml", tables)
    result = cli("rate", path, "--select", "--json", "--out", tmp_path / "record.html").json
    assert result == select_fits(load_case(path)).as_dict()
    assert result["selection"][0]["running_clearance_mm"] == pytest.approx(result["running_clearance_mm"])
    page = (tmp_path / "record.html").read_text("utf-8")
    assert page.count('<svg class="ranges"') == len(result["selection"]) + len(result["rejected"])
    assert "<b>cold" not in page and "preload at &lt;b&gt;cold" in page
