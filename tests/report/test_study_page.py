"""The opening of a study's report, in headless Chromium."""

import pytest

from bearinglab.report.study.page import write_study_report

POCKET = "clearance.pocket_mm"
GREEN = "rgb(0, 122, 89)"


@pytest.fixture
def opened(tab, tmp_path):
    def page_of(study, **keywords):
        write_study_report(study, tmp_path / "report.html", **keywords)
        tab.open(tmp_path / "report.html")
        return tab

    yield page_of
    tab.overflow(1280, "screen")
    assert tab.seen("Runtime.exceptionThrown", "Log.entryAdded") == []


def choices(tab):
    rows = tab.value(
        "[...document.querySelector('.choices').rows].map(r => [...r.cells].map(c => c.innerText))"
    )
    return {heading.replace("\xa0", " "): cells for heading, *cells in rows}


def green(tab):
    return tab.value(
        f"[...document.body.querySelectorAll('*')].filter(e => getComputedStyle(e).color == '{GREEN}').length"
    )


def test_the_first_screen_has_the_choices_their_life_and_the_map(opened, mapped, two_basins):
    tab = opened(mapped, sections=['<h2 id="tolerances">A section</h2>'])
    rows, designs = choices(tab), list(mapped.designs.values())
    assert rows["Means as made"][:3] == ["BBaseline", "RRecommended", "A1Alternative 1"]
    assert rows["Cage motion"] == [
        "forward whirl" if d.factors[POCKET] > 0.42 else "stationary" for d in designs
    ]
    for each, impact, life in zip(designs, rows["Impact force (N)"], rows["Rating life (h)"], strict=True):
        truth = two_basins().truth(each.factors["clearance.guide_mm"], each.factors[POCKET])
        assert float(impact.split()[0]) == pytest.approx(truth["impact_force_N"], rel=0.02)
        assert life.startswith("5,040")
    assert {rows["Better than R in"][1], rows["Worse than R in"][1]} == {"impact force", "power loss"}
    assert "alternative1" in tab.text(".opening") and green(tab)
    assert tab.value("document.querySelector('.opening').getBoundingClientRect().bottom + scrollY") <= 720
    assert "A section" in tab.text(".contents")
    assert tab.overflow(800, "screen") == 0
    assert tab.value(
        "[...document.querySelectorAll('.opening div, .gains')].every(e => e.scrollWidth <= e.clientWidth)"
    )


def test_an_answer_that_skids_is_not_recommended_and_has_no_green_verdict(opened, chen, two_basins, undrawn):
    study = two_basins(slip_pct=50).study(chen, factors={POCKET: [0.25, 0.35]}, refinement_runs=0)
    assert study.outcome == "better"
    tab = opened(study)
    assert tab.text(".headline").startswith(
        "No clearance that was found within the bounds stops the skidding"
    )
    assert "recommended" not in tab.text("body").lower() and not green(tab)
    assert all(cell.split()[1] == "skids" for cell in choices(tab)["Cage slip (%)"])
    assert "cage slip at most 2 %" in tab.text(".breaks")
