"""The frames of one or more runs, packed for the page's script, and the HTML that holds them."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from markupsafe import Markup

from bearinglab.case.roller_case import Case
from bearinglab.report.animation.outline import cage_play_mm, magnification, outline, round_down
from bearinglab.report.rendering import render
from bearinglab.runs.orbit import MOST_FRAMES

_FRAMES_PER_SECOND = 24


def animation(runs: Mapping[str, tuple[Case, xr.Dataset]]) -> Markup:
    """Runs side by side, to one scale, each under its name. A dataset is an orbit, as a study keeps it."""
    cases, orbits = zip(*runs.values(), strict=True)
    count = min(orbit.sizes.get("frame", min(orbit.sizes["time_s"], MOST_FRAMES)) for orbit in orbits)
    with_rollers = all({"cage_angle_deg", "roller_angle_deg"} <= set(orbit) for orbit in orbits)
    # A cage can pass its play: where parts yield, or where the ring that guides it is off centre.
    reaches = [
        max(cage_play_mm(case), float(np.hypot(orbit["cage_x_mm"], orbit["cage_y_mm"])[-count:].max()))
        for case, orbit in runs.values()
    ]
    magnified, widest = magnification(cases), max(case.clearance.pocket_mm for case in cases)
    designs = [
        {"name": name, "outline": outline(case, magnified, widest), "clearance": dict(case.clearance)}
        | _frames(case, orbit, count, with_rollers)
        for name, (case, orbit) in runs.items()
    ]
    data = {
        "designs": designs,
        "frames": count,
        "framesPerSecond": _FRAMES_PER_SECOND,
        "withRollers": with_rollers,
        "magnified": magnified,
        # The path of the cage's centre is drawn in the bore.
        "pathMagnified": round_down(0.4 * min(case.bearing.bore_mm for case in cases) / max(reaches)),
    }
    return Markup(render("animation/piece.html", data=data))


def _frames(case: Case, orbit: xr.Dataset, count: int, with_rollers: bool) -> dict[str, Any]:
    def last(name: str) -> np.ndarray:
        return orbit[name].values[-count:].astype(float)

    cage, duration = last("cage_x_mm") + 1j * last("cage_y_mm"), float(np.ptp(last("time_s")))
    turns = [duration * rpm / 60 for rpm in (case.operation.inner_speed_rpm, case.operation.outer_speed_rpm)]
    series = {"cageX": cage.real, "cageY": cage.imag}
    pockets = _pocket_angles(orbit)
    if with_rollers:
        turn, rollers = np.unwrap(np.radians(last("cage_angle_deg"))), np.radians(last("roller_angle_deg"))
        # The roller's centre from the middle of its pocket, along the pitch circle.
        offset = case.bearing.pitch_diameter_mm / 2 * np.exp(1j * rollers) - cage[:, None]
        series |= {
            "turn": turn,
            "ringX": last("ring_x_um") / 1e3,
            "ringY": last("ring_y_um") / 1e3,
            "offset": (offset * np.exp(-1j * (turn[:, None] + pockets))).imag,
            "load": last("inner_load_N"),
            "force": last("pocket_force_N"),
        }
    return {
        "duration_ms": 1e3 * duration,
        "ringTurns": turns,
        "pockets": pockets.round(6).tolist(),
        "revolutions": max(map(abs, turns)),
        "series": {name: _packed(values) for name, values in series.items()},
    }


def _pocket_angles(orbit: xr.Dataset) -> np.ndarray:
    """On the cage, in rad. A study that was stored without them is taken to have evenly spaced pockets."""
    if "pocket_angles" in orbit:
        return orbit["pocket_angles"].values
    return np.linspace(0, 2 * np.pi, orbit.sizes.get("roller", 0), endpoint=False)


def _packed(values: np.ndarray) -> dict[str, Any]:
    """Whole steps between the least and the most value: one byte for a roller's, and two for others."""
    kind = np.dtype("u1" if values.ndim > 1 else "<u2")
    least, most = float(values.min()), float(values.max())
    step = (most - least) / np.iinfo(kind).max or 1.0
    steps = np.rint((values - least) / step).astype(kind)
    text = base64.b64encode(steps.tobytes()).decode("ascii")
    return {"least": least, "most": most, "step": step, "size": kind.itemsize, "bytes": text}
