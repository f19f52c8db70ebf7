import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bearinglab import InputError
from bearinglab.report.tolerance.inspection import inspection_range, needs_gauging
from bearinglab.tolerance import Mounting, Process, close_chains, running_clearances, sample_production
from bearinglab.tolerance.notation import deviation

WINDOWS = {"radial": (0.012, 0.022), "guide": (0.15, 0.22), "pocket": (0.25, 0.3)}
WIDE = WINDOWS | {"radial": (0.01, 0.05)}
CAGES = [("outer", 49), ("inner", 38), ("roller", 47)]


def gauged(sizes, guidance):
    """The clearances of one bearing, from their definitions."""
    made = {
        "radial": sizes["outer_raceway"] - sizes["inner_raceway"] - 2 * sizes["roller"],
        "pocket": sizes["pocket"] - sizes["roller"],
    }
    if guidance != "roller":
        made["guide"] = (sizes["land"] - sizes["cage"]) * (1 if guidance == "outer" else -1)
    return made


def extreme_bearings(drawing):
    """Every corner of the unsorted parts, with both ends of every group that the sorting table allows."""
    selections = [c.selection for c in reversed(drawing.clearances.values()) if c.selection]
    free = [name for name in drawing.parts if name not in {s.part for s in selections}]
    bearings = [
        dict(zip(free, c, strict=True))
        for c in itertools.product(*(drawing.parts[n].limits_mm for n in free))
    ]
    for selection in selections:
        picked = []
        for sizes in bearings:
            reading = sum(times * sizes[part] for part, times in selection.reading.items())
            groups = [
                g for g in selection.groups if g.readings.min - 1e-9 <= reading <= g.readings.max + 1e-9
            ]
            assert groups, "a reading has no group"
            picked += [sizes | {selection.part: size} for group in groups for size in group.sizes]
        bearings = picked
    return bearings


def window(least, most, narrowest, widest):
    return st.tuples(st.floats(least, most), st.floats(narrowest, widest)).map(lambda w: (w[0], w[0] + w[1]))


@settings(max_examples=40)
@given(
    cage=st.sampled_from(CAGES),
    roller=st.sampled_from([9, 8.7654321]),
    windows=st.fixed_dictionaries(
        {},
        optional={
            "radial": window(-0.005, 0.03, 0.002, 0.05),
            "guide": window(0.1, 0.2, 0.005, 0.1),
            "pocket": window(0.2, 0.3, 0.005, 0.08),
        },
    ),
    process=st.builds(
        Process,
        gauge_step_mm=st.sampled_from([0.0001, 0.0005, 0.001]),
        sort=st.sampled_from(["auto", "rollers", "rings", "none"]),
        roller_mm=st.sampled_from(["IT2", 0.0043, 0.012]),
    ),
)
def test_every_bearing_made_to_the_drawing_runs_where_it_says(chen, cage, roller, windows, process):
    keys = {"cage.guidance": cage[0], "cage.land_diameter_mm": cage[1], "bearing.roller_diameter_mm": roller}
    case = chen.with_values(keys)
    windows = {name: ends for name, ends in windows.items() if name != "guide" or cage[0] != "roller"}
    drawing = close_chains(case, windows, process=process)
    made = [gauged(sizes, cage[0]) for sizes in extreme_bearings(drawing)]
    for name, closure in drawing.clearances.items():
        ends = [pick(bearing[name] for bearing in made) for pick in (min, max)]
        assert closure.made.min - 1e-9 <= ends[0] <= ends[1] <= closure.made.max + 1e-9
        running = [running_clearances(case, {name: end})[name] for end in closure.made]
        assert closure.running == pytest.approx(running, abs=1e-9)
        low, high = windows.get(name, closure.window)
        assert closure.closes == (low - 1e-12 <= running[0] and running[1] <= high + 1e-12)
        assert sum(running) / 2 == pytest.approx((low + high) / 2, abs=1.01 * process.gauge_step_mm)
        if process.sort != "rollers" and high - low >= closure.process_width + 2 * process.gauge_step_mm:
            assert closure.closes
        accepted = inspection_range(drawing, name, process.gauge_step_mm)
        assert closure.made.holds(accepted) and accepted.width > 0
        for end in accepted:
            assert low - 1e-9 <= running_clearances(case, {name: end})[name] <= high + 1e-9
    for part in drawing.parts.values():
        assert part.tolerance_mm >= part.process_limit_mm
        steps = np.array([part.nominal_mm, *part.limits_mm]) / process.gauge_step_mm
        assert steps == pytest.approx(steps.round(), abs=1e-6)


def test_wide_windows_need_no_sorting_and_are_used_up(chen):
    drawing = close_chains(chen, WIDE)
    for closure in drawing.clearances.values():
        assert closure.closes
        assert closure.selection is None
        assert closure.made.width >= closure.window.width - 0.001
    parts = drawing.parts
    assert (parts["roller"].nominal_mm, parts["roller"].upper_mm) == (9, 0)
    assert (parts["cage"].nominal_mm, parts["cage"].upper_mm, parts["pocket"].lower_mm) == (49, 0, 0)
    raceways = parts["outer_raceway"].limits_mm.middle + parts["inner_raceway"].limits_mm.middle
    assert raceways / 2 == pytest.approx(43.5, abs=0.003)


def test_roller_groups_give_way_to_ring_groups_when_the_pockets_cannot_take_them(chen):
    roomy, cramped = (close_chains(chen, WINDOWS | {"pocket": (0.25, high)}) for high in (0.3, 0.269))
    assert roomy.clearances["radial"].selection.part == "roller"
    assert cramped.clearances["radial"].selection.part == "inner_raceway"
    assert all(closure.closes for drawing in (roomy, cramped) for closure in drawing.clearances.values())
    assert roomy.group == "CN"


def test_the_windows_hold_at_every_operating_point_and_over_the_range_of_fits(chen):
    points = [{"operation.inner_speed_rpm": speed} for speed in (10000, 60000)]
    mounting = Mounting(shaft_interference_mm=(0.014, 0.018))
    radial = close_chains(chen, WIDE, mounting=mounting, operating_points=points).clearances["radial"]
    running = [
        running_clearances(chen.with_values(point), {"radial": made}, Mounting(shaft_interference_mm=fit))[
            "radial"
        ]
        for point, made, fit in itertools.product(points, radial.made, (0.014, 0.018))
    ]
    assert (min(running), max(running)) == pytest.approx(radial.running)
    assert 0.01 <= min(running) < 0.0106 < 0.0494 < max(running) <= 0.05


def test_fits_that_scatter_more_than_the_window_leave_it_open(chen):
    drawing = close_chains(chen, WINDOWS, mounting=Mounting(shaft_interference_mm=(0.002, 0.021)))
    assert not drawing.clearances["radial"].closes
    assert inspection_range(drawing, "radial", 0.0005) == pytest.approx(
        drawing.clearances["radial"].made, abs=6e-4
    )
    # An even scatter of 19 um x 27 / 34.5 across a window of 10 um.
    assert sample_production(drawing).yield_pct == pytest.approx(100 * 10 / (19 * 27 / 34.5), abs=1.5)


def test_an_open_chain_is_inspected_to_its_window_at_the_middle_of_the_fit(chen):
    fit, process = Mounting(shaft_interference_mm=(0.008, 0.012)), Process(sort="none")
    drawing = close_chains(chen, WINDOWS, mounting=fit, process=process)
    radial, guide = (inspection_range(drawing, name, 0.0005) for name in ("radial", "guide"))
    middle = Mounting(shaft_interference_mm=0.01)
    low, high = (running_clearances(chen, {"radial": end}, middle)["radial"] for end in radial)
    assert 0.012 <= low < 0.013 and 0.021 < high <= 0.022
    assert needs_gauging(drawing, "radial", radial) and not needs_gauging(drawing, "guide", guide)
    assert guide == tuple(round(end, 3) for end in guide)


def test_a_roller_guided_cage_has_no_guide_window(chen):
    with pytest.raises(InputError, match="no 'guide' clearance"):
        close_chains(chen.with_values({"cage.guidance": "roller"}), WINDOWS)


@pytest.mark.parametrize("cpk", [0.7, 1])
def test_yield_without_sorting_is_that_of_a_normal_sum(chen, cpk):
    drawing = close_chains(chen, WINDOWS, process=Process(cpk=cpk))
    middles = gauged({name: part.limits_mm.middle for name, part in drawing.parts.items()}, "outer")
    # IT4 of both raceways, and twice IT3 of the roller.
    radial = stats.norm(
        running_clearances(chen, middles)["radial"], math.hypot(0.008, 0.007, 0.005) / 6 / cpk
    )
    plain, sorted_ = (sample_production(drawing, selective=flag) for flag in (False, True))
    assert plain.clearances["radial"].within_pct == pytest.approx(
        100 * np.diff(radial.cdf([0.012, 0.022])), abs=0.2
    )
    assert plain.clearances["radial"].central95 == pytest.approx(radial.interval(0.95), abs=1e-4)
    # The chain closes, so only a ring outside its own limits can miss the window.
    assert sorted_.clearances["radial"].within_pct > 100 * math.erf(3 * cpk / math.sqrt(2)) ** 2
    assert sorted_.yield_ci95_pct.min > plain.yield_ci95_pct.max


def test_demand_for_each_group_follows_the_readings(chen):
    drawing = close_chains(chen, WINDOWS)
    gap = drawing.parts["outer_raceway"].limits_mm.middle - drawing.parts["inner_raceway"].limits_mm.middle
    cuts = [-np.inf, *(g.readings.min for g in drawing.clearances["radial"].selection.groups[1:]), np.inf]
    expected = 100 * np.diff(stats.norm(gap, math.hypot(0.008, 0.007) / 6).cdf(cuts))
    assert sample_production(drawing).group_shares_pct["roller"] == pytest.approx(expected, abs=0.4)


def test_responses_see_the_roller_that_two_chains_share(chen):
    drawing = close_chains(chen, WIDE)
    std = {name: part.tolerance_mm / 6 for name, part in drawing.parts.items()}
    # The roller cancels in radial - 2 pocket.
    expected = math.hypot(std["outer_raceway"], std["inner_raceway"], 2 * std["pocket"])
    mean = drawing.clearances["radial"].running.middle - 2 * drawing.clearances["pocket"].running.middle
    result = sample_production(
        drawing, lambda c: {"y": c["radial"] - 2 * c["pocket"]}, {"y": (-np.inf, mean + expected)}
    )
    assert result.responses["y"].std == pytest.approx(expected, rel=0.005)
    assert result.in_limits_pct == pytest.approx(84.13, abs=0.3)
    assert result.yield_pct <= result.in_limits_pct < result.in_windows_pct


def test_only_zeros_after_the_decimal_point_are_dropped():
    assert [deviation(-40.4, 0), deviation(100, 0), deviation(10.5), deviation(-0.2, 0)] == [
        "-40",
        "+100",
        "+10.5",
        "0",
    ]
