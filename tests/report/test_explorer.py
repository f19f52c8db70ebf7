"""The sliders and the front in headless Chromium, against a synthetic model's truth and `bearinglab predict`."""

from pathlib import Path

import numpy as np
import pytest
from pages import assert_shows_what_predict_gives, design, slider

from bearinglab.bearing.life import lamina_life_hours
from bearinglab.report.explorer.fitted import Fitted
from bearinglab.report.study.choices import choices_of
from bearinglab.report.study.interactive import study_explorer
from bearinglab.study import find_tolerances, open_study, save_study

STORED = Path(__file__).parent.parent / "study" / "stored" / "format-1.nc"
RADIAL, GUIDE, POCKET = (f"clearance.{name}_mm" for name in ("radial", "guide", "pocket"))
IMPACT, POWER, SLIP, LIFE = "impact_force_N", "power_loss_W", "cage_slip_pct", "lamina_life_h"


def piece_of(study):
    return study_explorer(Fitted(study), choices_of(study))


@pytest.fixture(scope="module")
def piece(mapped):
    return piece_of(mapped)


def typed(tab, values):
    """The readings by name after typing these factors. One without a number is None."""
    for key, value in values.items():
        tab.value(
            f"(f => (f.focus(), f.select()))(document.querySelector(\"[data-name='{key}'] label input\"))"
        )
        tab.call("Input.insertText", text=str(value))
    rows = "[...document.querySelectorAll('.response')].map(r => [r.dataset.name, r.querySelector('output').value])"
    return {
        name: None if text == "\N{EN DASH}" else float(text.removeprefix("about "))
        for name, text in tab.value(rows)
    }


def test_typing_the_baseline_a_drawings_limit_and_a_design_of_too_short_a_life(
    show, piece, mapped, two_basins
):
    tab, model = show(piece), two_basins()
    assert design(tab) == mapped.optimum.factors

    def assert_true(values):
        life = lamina_life_hours(mapped.case.with_values(values))
        shown = typed(tab, values)
        assert shown.pop(LIFE) == pytest.approx(life, rel=0.005)
        within = 0.1 if "rougher" in tab.text(".source") else 0.03
        assert shown == pytest.approx(model.truth(values[GUIDE], values[POCKET]), rel=within)

    assert_true(mapped.baseline.factors)
    assert tab.text(f"[data-name={IMPACT}] .change") == "0.0 % from the baseline"
    assert tab.text(".breaks") == ""
    windows = find_tolerances(mapped, runner=model.runner()).as_dict()["windows"]
    for end in ("min_mm", "max_mm"):
        assert_true({f"clearance.{name}_mm": window[end] for name, window in windows.items()})
    loose = mapped.optimum.factors | {RADIAL: 0.07}
    life = lamina_life_hours(mapped.case.with_values(loose))
    assert typed(tab, loose) == {IMPACT: None, POWER: None, SLIP: None, LIFE: pytest.approx(life, rel=0.005)}
    assert tab.text(f"[data-name={LIFE}] .change") == "beyond its limit"
    assert f"rating life at least {0.9 * lamina_life_hours(mapped.case):,.0f} h" in tab.text(".breaks")
    assert set(typed(tab, {RADIAL: 0.02, POCKET: -3}).values()) == {None}


def test_the_sliders_span_the_bounds_and_smooth_over_no_jump(show, piece, mapped, two_basins):
    tab, sources = show(piece), set()
    for key, bound in mapped.plan.bounds.items():
        for share, end in ((-0.1, bound.least), (1.1, bound.most)):
            tab.drag(slider(key), (0.5, 0.5), (share, 0.5))
            assert design(tab)[key] == end
    typed(tab, {RADIAL: 0.02})
    for guide, pocket in ((0.07, 0.1), (0.2, 0.1), (0.2, 0.35), (0.2, 0.52), (0.45, 0.2), (0.45, 0.7)):
        shown = typed(tab, {GUIDE: guide, POCKET: pocket})
        assert shown[IMPACT] == pytest.approx(two_basins().truth(guide, pocket)[IMPACT], rel=0.1)
        assert tab.text(".motion").startswith(
            "The cage whirls" if pocket > 0.42 else "The cage does not whirl"
        )
        from_map = tab.text(".source").startswith("From the map")
        assert tab.text(".response output").startswith("about") == from_map
        sources.add(from_map)
    assert sources == {True, False}


def test_buttons_reach_each_design_and_the_pointer_picks_from_the_front(show, piece, mapped):
    tab = show(piece)
    for place, each in enumerate(mapped.designs.values(), 1):
        tab.click(f".buttons button:nth-child({place})")
        assert design(tab) == each.factors
    # The first panel has the impact force across and the power up, so its two basins are in opposite corners.
    for place, whirls in (((0.01, 0.3), False), ((0.4, 0.99), True)):
        tab.drag(".panel svg", place)
        picked = design(tab)
        assert (mapped.front.x == list(picked.values())).all(axis=1).any()
        assert (picked[POCKET] > 0.42) == whirls
        assert f"Pocket clearance (mm) {picked[POCKET]:g}." in tab.text(".pointed")


def test_the_first_releases_study_shows_what_predict_gives_and_the_life_that_it_stored(show, cli, tmp_path):
    study = open_study(STORED)
    save_study(study, tmp_path)
    tab = show(piece_of(study))
    tab.drag(slider(POCKET), (0.9, 0.5), (0.6, 0.5))
    assert_shows_what_predict_gives(tab, cli, tmp_path / "surfaces.json")
    assert tab.text(".flags") == " ".join(f"--set {name}={value}" for name, value in design(tab).items())
    stored = study.runs.loc[study.runs["kind"] == "centre", [LIFE, SLIP]].mean()
    shown = typed(tab, study.baseline.factors)
    assert np.allclose([shown[LIFE], shown[SLIP]], stored, rtol=0.02)
    assert set(typed(tab, {GUIDE: 0.9}).values()) == {None}
