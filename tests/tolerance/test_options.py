"""The cheapest drawing that reaches a yield: a stock group, unsorted parts, or sorting."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bearinglab import Case
from bearinglab.tolerance import (
    Mounting,
    Process,
    close_chains,
    it_tolerance_mm,
    made_clearances,
    sample_production,
)
from bearinglab.tolerance.options import cheapest_meeting_yield
from bearinglab.tolerance.sizing import CandidateDrawings

# An N 2216, which is not among the examples. Its ISO 5753-1 groups are 35 um wide, and CN starts at 40.
N2216 = Case.from_dict(
    {
        "bearing": {"bore_mm": 80, "outer_diameter_mm": 140, "width_mm": 33, "flanges": "inner"},
        "cage": {"guidance": "inner", "material": "brass"},
        "operation": {"inner_speed_rpm": 3000},
    }
)
LOST = made_clearances(N2216)["radial"] - N2216.clearance.radial_mm
ROOMY = {"guide": (0.2, 0.6), "pocket": (0.3, 0.7)}
KINDS = ["stock", "unsorted", "sorted"]


def options_for(windows, target=99.0, mounting=None, aims=None, samples=4000, **process):
    draft = CandidateDrawings(N2216, windows, mounting or Mounting(), Process(**process), (), target, aims)
    return cheapest_meeting_yield(
        draft.drawings(), target, lambda drawing: sample_production(drawing, samples=samples)
    )


def as_made(low, high):
    return ROOMY | {"radial": (low - LOST, high - LOST)}


def held(drawing):
    """What each part must be made to. A sorted part is made in lots, each at its process limit."""
    groups = {selection.part for selection in drawing.selections.values()}
    return {n: p.process_limit_mm if n in groups else p.tolerance_mm for n, p in drawing.parts.items()}


def window(least, narrowest, widest):
    return st.floats(math.log(narrowest), math.log(widest)).map(lambda w: (least, least + math.exp(w)))


WINDOWS = st.fixed_dictionaries(
    {"radial": window(0.005, 0.005, 0.1), "guide": window(0.3, 0.015, 0.3), "pocket": window(0.4, 0.01, 0.2)}
)
MOUNTINGS = st.sampled_from([0, 0.004, 0.02]).map(
    lambda w: Mounting(shaft_interference_mm=(0.025, 0.025 + w))
)
SORTS = st.sampled_from(["auto", "rollers", "rings"])


def test_a_stock_group_is_taken_if_any_bearing_of_it_will_do():
    chosen = options_for(as_made(0.039, 0.08)).chosen
    assert (chosen.kind, chosen.drawing.group) == ("stock", "CN")
    assert chosen.drawing.clearances["radial"].made == (0.04, 0.075)


def test_a_stock_bearing_may_lie_anywhere_in_its_group():
    found = options_for(as_made(0.04, 0.068), samples=40_000)
    assert [option.kind for option in found.options] == ["stock", "unsorted"]
    assert found.options[0].production.yield_pct == pytest.approx(100 * 28 / 35, abs=0.6)
    assert found.chosen.kind == "unsorted"
    assert options_for(as_made(0.04, 0.068), target=75).chosen.kind == "stock"


def test_a_small_shortfall_is_not_sorted_for_unless_the_target_asks():
    # Raceways of IT4, 10 and 12 um, and rollers of IT3, 3 um, need 28 um in the worst case.
    windows, std = as_made(0.05, 0.066), math.hypot(10, 12, 2 * 3) / 6
    usual, strict = (options_for(windows, target, samples=100_000) for target in (99, 99.9))
    assert usual.chosen.kind == "unsorted"
    assert usual.chosen.production.yield_pct == pytest.approx(100 - 200 * stats.norm.sf(8 / std), abs=0.08)
    assert (strict.chosen.kind, strict.reaches_target) == ("sorted", True)
    assert strict.chosen.production.clearances["radial"].std < std / 1000
    for target, sorts in ((99, False), (99.9, True)):
        assert (
            bool(close_chains(N2216, windows, process=Process(target_yield_pct=target)).selections) == sorts
        )


def test_fits_that_use_up_the_window_are_not_answered_by_sorting():
    found = options_for(as_made(0.04, 0.06), mounting=Mounting(shaft_interference_mm=(0.005, 0.06)))
    assert (found.chosen.kind, found.reaches_target) == ("unsorted", False)


def test_wide_windows_give_ordinary_grades_and_round_sizes_near_the_aim():
    windows = as_made(0.04, 0.07)
    drawing = options_for(windows, aims={"guide": 0.4, "pocket": 0.325}).chosen.drawing
    # IT8 at 101 mm, and IT9 at 15 mm.
    assert [drawing.parts[part].tolerance_mm for part in ("land", "cage", "pocket")] == [0.054, 0.054, 0.043]
    assert drawing.clearances["guide"].running.middle == pytest.approx(0.4, abs=0.005)
    assert 0.3 <= drawing.clearances["pocket"].running.min < 0.315
    assert [round(drawing.parts[part].nominal_mm, 2) for part in ("land", "pocket")] == [
        drawing.parts[part].nominal_mm for part in ("land", "pocket")
    ]
    # Loose pockets could only lie beside an aim that is on the end of its window. IT7 is their process limit.
    drawing = options_for(windows, aims={"guide": 0.4, "pocket": 0.3}).chosen.drawing
    assert drawing.parts["pocket"].tolerance_mm == 0.018


@settings(max_examples=20)
@given(
    windows=WINDOWS,
    margins=st.tuples(*[st.sampled_from([0, 0, 0.001, 0.004, 0.05])] * 6),
    targets=st.lists(st.sampled_from([80, 95, 99, 99.9]), min_size=2, max_size=2).map(sorted),
    mounting=MOUNTINGS,
    sort=SORTS,
    aimed=st.booleans(),
)
def test_a_wider_window_or_a_lower_target_never_tightens_a_part(
    windows, margins, targets, mounting, sort, aimed
):
    wider = {
        name: (low - margins[2 * i], high + margins[2 * i + 1])
        for i, (name, (low, high)) in enumerate(windows.items())
    }
    aims = {name: low for name, (low, _) in windows.items() if aimed}
    easy, hard = (
        options_for(ends, target, mounting, aims, sort=sort)
        for ends, target in zip((wider, windows), targets, strict=True)
    )
    assert all(held(easy.chosen.drawing)[part] >= width for part, width in held(hard.chosen.drawing).items())
    if hard.reaches_target:
        assert easy.reaches_target
        assert KINDS.index(easy.chosen.kind) <= KINDS.index(hard.chosen.kind)


@settings(max_examples=15)
@given(windows=WINDOWS, mounting=MOUNTINGS, sort=SORTS, cpk=st.sampled_from([0.8, 1, 1.67]))
def test_sorting_never_lowers_the_yield_or_opens_a_chain_and_no_group_is_idle_or_too_fine(
    windows, mounting, sort, cpk
):
    draft = CandidateDrawings(N2216, windows, mounting, Process(sort=sort, cpk=cpk), (), 99.9)
    plain = draft.unsorted()
    before = sample_production(plain, samples=20_000, seed=1)
    for drawing in draft.sorted()[::2]:
        after = sample_production(drawing, samples=20_000, seed=1)
        assert after.yield_ci95_pct.max >= before.yield_pct
        assert all(drawing.clearances[name].closes for name, c in plain.clearances.items() if c.closes)
        for name, selection in drawing.selections.items():
            finest = it_tolerance_mm(drawing.parts[selection.part].nominal_mm, 2)
            assert selection.groups[0].sizes.width >= finest
            assert min(after.group_shares_pct[selection.part]) > 0.9
            if name != "radial" or "pocket" not in drawing.selections:  # else the rollers span more
                assert after.clearances[name].std < 1.01 * before.clearances[name].std
