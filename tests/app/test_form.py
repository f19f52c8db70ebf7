"""The form in a browser. Each figure is compared with the JSON of `bearinglab rate` on the saved file."""

import json
import shutil
import tomllib

import pytest

RATED = "document.querySelector('#rating .answer') && !document.querySelector('.stale') && true"


def field(key):
    return f"[data-key='{key}']"


def save(tab):
    tab.press("s", control=True)
    tab.until("document.querySelector('#saved').textContent == 'Saved'")


def test_from_an_example_to_a_saved_case(app, tab, cli, shown):
    tab.open(app.address)
    tab.click("[value=chen2022]")
    tab.until("document.querySelector('#drawing svg') && true")
    before = (path := app.root / "chen2022.toml").read_text("utf-8")

    tab.type(field("bearing.rollers"), "40")
    tab.until("document.querySelector('[aria-invalid]')?.id == 'bearing.rollers'")
    assert tab.text("[id='bearing.rollers-mistake']").strip() in tab.text("#mistakes")
    tab.type(field("bearing.rollers"), "")
    tab.type(field("bearing.width_mm"), "15,5")
    tab.type(field("lubricant.flow_l_min"), "0,8")
    tab.press("Tab")
    tab.press("ArrowDown")
    tab.until("document.querySelector('#drawing').textContent.includes('bearing.width_mm = 15.5')")
    tab.until("document.querySelector('[data-json=\"temperatures_C.inner_ring\"]') && true")
    assert path.read_text("utf-8") == before
    save(tab)

    after, printed = path.read_text("utf-8"), cli("rate", path, "--json").json
    assert (
        printed["given"]["thermal"] == {"balance": True}
        and printed["given"]["lubricant"]["flow_l_min"] == 0.8
    )
    assert "width_mm = 15.5               # assumed" in after and after.count("#") == before.count("#")
    assert shown(printed) == 6
    hints = tab.value(
        "Object.fromEntries([...document.querySelectorAll('input')].map(e => [e.id, e.placeholder]))"
    )
    numbers = {key: value for key, value in printed["assumed"].items() if isinstance(value, int | float)}
    assert "bearing.rollers" in numbers
    assert {key: float(hints[key]) for key in numbers} == pytest.approx(numbers, rel=5e-4)
    assert tab.text("#command code") == "bearinglab rate chen2022.toml"
    assert tab.seen("Runtime.exceptionThrown", "Log.entryAdded") == []


def test_operating_points_are_a_table_and_an_edit_elsewhere_is_kept(app, tab, cli, shown, examples):
    shutil.copy(examples / "nu2210.toml", path := app.root / "duty.toml")
    tab.open(app.page("case/duty.toml"))
    tab.until(RATED)
    tab.click("tbody .remove")
    tab.click(".add")
    pasted = json.dumps("Leerlauf\t12,5\t900\t\t1500\r\nStoß\t-1\t300\t\t30000\r\n")
    tab.value(
        f"{{ const clipboardData = new DataTransfer(); clipboardData.setData('text', {pasted});"
        "document.activeElement.dispatchEvent(new ClipboardEvent('paste', {clipboardData, bubbles: true})) }"
    )
    wrong = tab.until("document.querySelector('[aria-invalid]')?.dataset.key")
    assert wrong == "study.operating_points.3.weight" and "Row 4, Weight" in tab.text(".rows .mistake")
    tab.type(field(wrong), "0,5")
    tab.until(RATED)
    save(tab)
    points = tomllib.loads(path.read_text("utf-8"))["study"]["operating_points"]
    assert [(p["name"], p["weight"]) for p in points] == [
        ("full load", 25), ("start", 5), ("Leerlauf", 12.5), ("Stoß", 0.5)
    ]  # fmt: skip
    assert shown(cli("rate", path, "--json").json) == 3

    path.write_text(theirs := f"# Checked by the test department.\n{path.read_text('utf-8')}", "utf-8")
    tab.type(field("bearing.width_mm"), "24")
    tab.press("s", control=True)
    assert "changed elsewhere" in tab.until("document.querySelector('#notice').textContent")
    assert path.read_text("utf-8") == theirs
    tab.value("window.prompt = () => 'wider'")
    tab.click("#save-as")
    tab.until("document.title == 'wider.toml'")
    assert tomllib.loads((app.root / "wider.toml").read_text("utf-8"))["bearing"]["width_mm"] == 24


@pytest.mark.parametrize("name", ["6206", "tolerance-settings", "wind-nu2326"])
def test_the_other_kinds_of_example_open_without_a_mistake(app, name):
    assert app.ask("example", {"name": name})[0] == app.ask(f"case/{name}.toml")[0] == 200
    typed = {"text": (app.root / f"{name}.toml").read_text("utf-8"), "changes": {}}
    typed["changes"] |= {"limits": "power_loss_W = 420,5", "operation.event": "synthetic-emergency-stop.csv"}
    answer = json.loads(app.ask(f"case/{name}.toml/rating", typed)[1])
    assert answer["valid"] and answer["mistakes"] == []
