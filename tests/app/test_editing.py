"""From what is typed to the file's text."""

import tomllib

import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

from bearinglab import InputError
from bearinglab.app import form
from bearinglab.app.editing import edited
from bearinglab.app.folder import EditedElsewhere, Folder
from bearinglab.files.schemas import KINDS
from bearinglab.schema import dotted_keys, with_keys

POINTS = "study.operating_points"
EXAMPLES = {path.stem: path.read_text("utf-8") for path in (ROOT / "examples").glob("*.toml")}
WITH_FORMS = sorted(name for name, text in EXAMPLES.items() if form.kind_of(tomllib.loads(text)))


def fields_of(data):
    return [field for section in form.sections(data) for field in section.fields]


@pytest.mark.parametrize(("kind", "example"), [("case", "nu215"), ("ball", "6206")])
def test_every_key_of_the_model_has_one_field_with_a_meaning(kind, example):
    keys = []
    for field in fields_of(tomllib.loads(EXAMPLES[example])):
        keys += [f"{field.key}.{column.key}" for column in field.columns] or [field.key]
        assert field.schema["description"]
    assert sorted(keys) == sorted(set(dotted_keys(KINDS[kind].model)) - {"format_version"})


@pytest.mark.parametrize("name", WITH_FORMS)
def test_an_example_typed_into_an_empty_form_is_that_example(name):
    data = tomllib.loads(EXAMPLES[name])
    start = f'[bearing]\ntype = "{data["bearing"]["type"]}"' if name == "6206" else f"[{next(iter(data))}]"
    changes = {}
    for field in fields_of(data):
        table, _, key = field.key.partition(".")
        if (value := data.get(table, {}).get(key)) is not None:
            rows = field.columns and [{c.key: c.text(row.get(c.key)) for c in field.columns} for row in value]
            changes[field.key] = rows or field.text(value)
    assert tomllib.loads(edited(start, changes)) == data


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("clearance.radial_mm", "0,020", 0.02),
        ("clearance.radial_mm", "\N{MINUS SIGN}0,5e-2", -0.005),
        ("operation.inner_speed_rpm", " 24 000 ", 24000),
        ("bearing.name", "6,5", "6,5"),
        ("bearing.series", "22", "22"),
        ("thermal.balance", "yes", True),
        ("mounting.shaft_interference_mm", "0,01", 0.01),
        ("mounting.shaft_interference_mm", "0,01; 0,02", [0.01, 0.02]),
        ("mounting.shaft_interference_mm", "[0.01, 0.02]", [0.01, 0.02]),
        ("study.minimize", "power_loss_W", ["power_loss_W"]),
        ("study.bounds", "clearance.guide_mm = 0,1 to 0,3", {"clearance.guide_mm": [0.1, 0.3]}),
        ("study.compare", "{}", {}),
        ("operation.event", "stop 2.csv", "stop 2.csv"),
        ("operation.event", '{ file = "a.xlsx", sheet = 2 }', {"file": "a.xlsx", "sheet": 2}),
    ],
)
def test_what_is_typed(key, typed, value):
    table, name = key.split(".")
    assert tomllib.loads(edited("[bearing]", {key: typed}))[table][name] == value


@pytest.mark.parametrize("typed", ["1,500", "1.500,5", "12 mm", "nan", "1e999", "1 2", "1_0"])
def test_a_doubtful_number_is_refused_at_its_key(typed):
    with pytest.raises(InputError, match=r"^operation\.radial_load_N: "):
        edited("[bearing]", {"operation.radial_load_N": typed})


@given(st.sampled_from([name for name in WITH_FORMS if name != "tolerance-settings"]), st.data())
def test_an_edit_changes_its_keys_alone_and_keeps_every_comment(name, draw):
    text, data = EXAMPLES[name], tomllib.loads(EXAMPLES[name])
    keys = st.sampled_from([field.key for field in fields_of(data) if field.types == {"number"}])
    values = draw.draw(st.dictionaries(keys, st.none() | st.floats(0, 0.9), min_size=1, max_size=6))
    new = edited(text, {k: "" if v is None else repr(v).replace(".", ",") for k, v in values.items()})
    expected = {k: v for k, v in form.flattened(with_keys(data, values)).items() if v is not None}
    assert {
        k: v for k, v in form.flattened(tomllib.loads(new)).items() if v != {} or k in expected
    } == expected
    assert all(line[line.index("#") :] in new for line in text.splitlines() if "#" in line)


@pytest.mark.parametrize(
    "points",
    [
        "[[study.operating_points]]\nweight = 1 # idle\n[[study.operating_points]]\nweight = 2 # full\n",
        "[[study.operating_points]]\nweight = 1 # idle\n[cage]\n[[study.operating_points]]\nweight = 2 # full\n",
        "[study]\noperating_points = [\n{weight = 1}, # idle\n{weight = 2}, # full\n]\nreplicates = 2\n",
        "study = {operating_points = [{weight = 1}, {weight = 2}]} # idle # full\n",
        "study.operating_points = [{weight = 1}, {weight = 2}] # idle # full\n",
    ],
)
def test_rows_are_removed_changed_and_added_however_the_file_lists_them(points):
    rows = [{"was": 1, "weight": "2", "name": "b"}, {"was": None, "weight": "3,5"}]
    new = edited(f"{points}[bearing]\n", {POINTS: rows, "study.replicates": "4"})
    expected = {"operating_points": [{"weight": 2, "name": "b"}, {"weight": 3.5}], "replicates": 4}
    assert tomllib.loads(new)["study"] == expected
    assert "# idle" in new and "# full" in new and "2 # idle" not in new


def test_saving_keeps_windows_line_ends_and_an_edit_made_elsewhere(tmp_path):
    folder, path = Folder(tmp_path), tmp_path / "a.toml"
    path.write_bytes("\ufeff[bearing] # Käfig\r\nbore_mm = 20  # gauged\r\n".encode())
    read = folder.text("a.toml")
    folder.save("a.toml", edited(read, {"bearing.bore_mm": "25"}), read)
    assert (saved := path.read_bytes()) == "[bearing] # Käfig\r\nbore_mm = 25  # gauged\r\n".encode()
    with pytest.raises(EditedElsewhere):
        folder.save("a.toml", "[bearing]\n", read)
    with pytest.raises(InputError, match="exists"):
        folder.save("a.toml", "[bearing]\n", None)
    assert path.read_bytes() == saved
