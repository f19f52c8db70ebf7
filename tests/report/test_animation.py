"""The animation in headless Chromium, on made-up motions whose picture is known from the geometry alone."""

import json
import re

import numpy as np
import pytest
import xarray as xr
from pages import discs, part

from bearinglab.dynamics import simulate
from bearinglab.report.animation.piece import animation
from bearinglab.runs.orbit import orbit_dataset, orbit_of

FRAMES, STRIKE = 41, 20


def history(case, strike_N=100.0, cage_x_mm=0.0, misplaced_mm=None):
    """The cage makes half a turn. A quarter turn on, roller 0 is at the wall ahead of it, and strikes."""
    count, pitch = case.bearing.rollers, case.bearing.pitch_diameter_mm / 2
    turn = np.linspace(0, 180, FRAMES)
    pockets = 2 * np.pi * np.arange(count) / count + np.divide(misplaced_mm or 0, pitch)
    angles = turn[:, None] + np.degrees(pockets)
    # Each roller is in the middle of a pocket that has moved with the cage.
    lead = -cage_x_mm * np.sin(np.radians(angles))
    lead[STRIKE, 0] += case.clearance.pocket_mm / 2
    angles += np.degrees(np.arcsin(lead / pitch))
    force = np.zeros((FRAMES, count))
    force[STRIKE, 0] = strike_N
    by_time = {"cage_x_mm": cage_x_mm, "cage_y_mm": 0, "cage_angle_deg": turn, "ring_x_um": 0, "ring_y_um": 0}
    by_roller = {
        "roller_angle_deg": angles % 360,
        "inner_load_N": np.maximum(np.cos(np.radians(angles)) - 0.5, 0),
        "pocket_force_N": force,
    }
    return xr.Dataset(
        {name: ("time_s", values + np.zeros(FRAMES)) for name, values in by_time.items()}
        | {name: (("time_s", "roller"), values) for name, values in by_roller.items()}
        | ({"pocket_angles": ("roller", pockets)} if misplaced_mm else {}),
        {"time_s": np.linspace(0, 0.004, FRAMES)},
    )


def piece(**runs):
    return animation({name: (case, orbit_dataset(orbit_of(moved))) for name, (case, moved) in runs.items()})


def still(tab):
    tab.value("dispatchEvent(new Event('beforeprint'))")
    return tab


def is_in(tab, name, point):
    return tab.value(f"{part(name)}.isPointInFill(new DOMPoint({point.real}, {point.imag}))")


# Without the pockets' places, as earlier studies were stored, and with errors as large as a pocket's play.
@pytest.mark.parametrize(("cage_x_mm", "misplaced_mm"), [(0, None), (0.06, None), (0.06, [-0.15, 0.15] * 5)])
def test_a_roller_that_strikes_touches_its_bar_and_the_others_do_not(show, chen, cage_x_mm, misplaced_mm):
    tab = still(show(piece(one=(chen, history(chen, cage_x_mm=cage_x_mm, misplaced_mm=misplaced_mm)))))
    loaded, free = discs(tab, "loaded"), discs(tab, "free")
    assert len(loaded + free) == chen.bearing.rollers
    assert all(centre.imag > 0.45 * abs(centre) for centre, _ in loaded)
    assert loaded

    def touches(centre, radius, side):
        """Whether a bar begins just ahead of the roller, which is anticlockwise on the screen, or behind it."""
        ahead = -1j * side * centre / abs(centre)
        assert not is_in(tab, "bars", centre + 0.93 * radius * ahead)
        return is_in(tab, "bars", centre + 1.07 * radius * ahead)

    ((centre, radius),) = [roller for roller in loaded + free if touches(*roller, 1)]
    assert np.degrees(np.angle(centre)) == pytest.approx(0, abs=5)
    assert not any(touches(*roller, -1) for roller in loaded + free)
    ((strike, _),) = discs(tab, "strikes")
    assert strike == pytest.approx(centre - 1j * radius, abs=0.15 * radius)


def test_no_simulated_roller_is_drawn_inside_a_bar_of_a_cage_with_pitch_errors(chen):
    short = {"simulation.revolutions": 2, "simulation.settle_revolutions": 1, "simulation.slices": 1}
    case = chen.with_values(short | {"cage.pocket_pitch_error_um": 150})
    moved = simulate(case, history=True).history

    def reach_mm(kept):
        data = json.loads(re.search(r'"application/json">(.*?)</script>', piece(one=(case, kept)))[1])
        offset = data["designs"][0]["series"]["offset"]
        return max(offset["most"], -offset["least"])

    # The walls yield by a few micrometres, and the pockets' widths scatter.
    assert reach_mm(moved) == pytest.approx(case.clearance.pocket_mm / 2, abs=0.015)
    assert reach_mm(moved.drop_vars("pocket_angles")) > case.clearance.pocket_mm / 2 + 0.03


@pytest.mark.parametrize("designs", [1, 2, 4])
def test_a_small_laptop_shows_the_pictures_and_the_controls_together(show, chen, designs):
    tab = show(piece(**{f"Alternative {i}": (chen, history(chen)) for i in range(designs)}))
    # A screen of 1280 x 720, and what a browser's own bars leave of it.
    for height in (720, 600):
        tab.call(
            "Emulation.setDeviceMetricsOverride", width=1280, height=height, deviceScaleFactor=1, mobile=False
        )
        controls, pictures, bearing = (
            tab.value(f"document.querySelector('.animation .{name}').getBoundingClientRect().toJSON()")
            for name in ("controls", "designs", "bearing")
        )
        assert pictures["bottom"] - controls["top"] <= height
        assert bearing["height"] >= 200
    tab.overflow(1280, "screen")


@pytest.mark.parametrize("guidance", ["outer", "inner"])
def test_a_cage_at_the_end_of_its_play_touches_the_land(show, chen, guidance):
    given = chen.given()
    given["cage"] = {"guidance": guidance}
    case = chen.from_dict(given)
    tab = still(show(piece(one=(case, history(case, cage_x_mm=case.clearance.guide_mm / 2)))))
    (centre, inside), (_, outside) = discs(tab, "side")
    land = discs(tab, "land")[0][1]
    assert centre.imag > 0.01 * outside
    gap = land - outside if guidance == "outer" else inside - land
    assert centre == pytest.approx(1j * gap, rel=1e-3)
    assert abs(discs(tab, "centre")[0][0]) == pytest.approx(discs(tab, "play")[0][1], rel=1e-3)


def test_two_designs_share_their_scales(show, chen):
    tight = chen.with_values({"clearance.pocket_mm": 0.1, "clearance.guide_mm": 0.3})
    tab = still(show(piece(Baseline=(chen, history(chen, 200)), Optimum=(tight, history(tight, 50)))))
    strike, play, roller = (
        [discs(tab, name, i)[0][1] for i in (1, 2)] for name in ("strikes", "play", "free")
    )
    assert (strike[1] / strike[0]) ** 2 == pytest.approx(50 / 200)
    assert play[1] / play[0] == pytest.approx(0.3 / chen.clearance.guide_mm)
    assert roller[0] == roller[1]
    assert [tab.text(f".design:nth-child({i}) output") for i in (1, 2)] == [
        "200 N at 2.00 ms",
        "50 N at 2.00 ms",
    ]


def test_it_plays_pauses_and_follows_its_slider(show, chen):
    tab = show(piece(one=(chen, history(chen))))
    slider = "document.querySelector('.animation input').valueAsNumber"
    wait = "new Promise(done => { const look = () => %s ? done() : requestAnimationFrame(look); look(); })"
    tab.value(wait % f"{slider} > 1")
    tab.click(".animation button")
    paused = tab.value(slider)
    tab.value("new Promise(done => setTimeout(done, 200))")
    assert (tab.value(slider), tab.text(".animation button")) == (paused, "Play")
    tab.drag(".animation input", (0.5, 0.5), (1.1, 0.5))
    assert tab.text(".animation output") == "0 N at 4.00 ms"
    assert discs(tab, "strikes") == []


def test_an_orbit_without_rollers_shows_the_cage_and_says_so(show, chen):
    tab = still(show(piece(old=(chen, history(chen, cage_x_mm=0.05)[["cage_x_mm", "cage_y_mm"]]))))
    assert discs(tab, "free") == []
    assert discs(tab, "side")[0][0].imag > 0
    assert "stored without its rollers" in tab.text("figcaption")
