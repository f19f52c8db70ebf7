"""The four small views below the section. Each takes the middle of its picture, and has its labels beneath."""

import math

import numpy as np

from bearinglab.report.dimensions.canvas import CAGE, GAP, INK, RING, ROLLER, Canvas, Point
from bearinglab.report.figures import BLUE, GREY

_REACH = 1.05


def _around(centre: Point, radius: float, angle: float) -> Point:
    """Angles start from the load, which points down, and run anticlockwise."""
    return centre[0] + radius * math.sin(angle), centre[1] - radius * math.cos(angle)


def _captions(canvas: Canvas, centre: Point, heading: str, *labels: tuple[str, str]) -> None:
    left = centre[0] - 1.3
    canvas.heading((left, centre[1] + _REACH + 0.25), heading)
    for row, (key, note) in enumerate(labels):
        canvas.label((left, centre[1] - _REACH - 0.22 - 0.39 * row), key, note)


def _tag(canvas: Canvas, at: Point, letter: str) -> None:
    canvas.text(at, letter, "center", color=BLUE, fontweight="bold", fontsize=9.5)


def _load(canvas: Canvas, centre: Point, length: float) -> None:
    canvas.arrow(centre, (centre[0], centre[1] - length), "-|>", INK)
    canvas.text((centre[0], centre[1] + 0.1), "load", "center", color=INK)


def draw_end_view(canvas: Canvas, centre: Point) -> None:
    bearing = canvas.case.bearing
    scale, pitch, roller = (
        _REACH / bearing.outer_diameter_mm,
        bearing.pitch_diameter_mm,
        bearing.roller_diameter_mm,
    )
    inside, outside = canvas.case.cage.diameters_mm(bearing)
    for diameter, fill in (
        (bearing.outer_diameter_mm, RING),
        (pitch + roller, "white"),
        (outside, CAGE),
        (inside, "white"),
        (pitch - roller, RING),
        (bearing.bore_mm, "white"),
    ):
        canvas.circle(centre, scale * diameter, fill)
    for angle in np.linspace(0, 2 * math.pi, bearing.rollers, endpoint=False):
        canvas.circle(_around(centre, scale * pitch, angle), scale * roller, ROLLER)
    _load(canvas, centre, scale * bearing.bore_mm)
    _captions(canvas, centre, "End view, to scale", ("bearing.rollers", ""))


def draw_pocket(canvas: Canvas, centre: Point) -> None:
    (x, y), radius, gap = centre, 0.62, 0.14
    # The walls of a roller-guided cage lean over the roller from both sides.
    lean = 0.1 if canvas.case.cage.guidance == "roller" else 0.0
    reach = radius + 0.3 * lean

    def wall(at: float, side: int) -> list[Point]:
        return [(at - side * lean, y + 0.33), (at, y), (at - side * lean, y - 0.33)]

    canvas.shape([*wall(x + reach, 1), *wall(x + reach + gap, 1)[::-1]], GAP, "none")
    for at, side in ((x - reach, -1), (x + reach + gap, 1)):
        canvas.shape([*wall(at, side), (at + side * 0.45, y - 0.33), (at + side * 0.45, y + 0.33)], CAGE)
    canvas.circle(centre, radius, ROLLER)
    canvas.circle(centre, radius - 0.08, linestyle="--")
    canvas.line(*wall(x + reach + gap + 0.09, 1), linestyle="--")
    for letter, start, end in (
        ("a", (x + reach + gap / 2, y + 0.75), (x + reach + gap / 2 - lean / 2, y + 0.15)),
        ("b", (x + 0.1, y + 0.15), _around(centre, radius - 0.08, 2.5)),
        ("c", (x + reach + gap + 0.2, y - 0.7), (x + reach + gap + 0.09 - lean / 2, y - 0.15)),
    ):
        canvas.leader(start, end)
        _tag(canvas, (start[0], start[1] + math.copysign(0.1, start[1] - end[1])), letter)
    _captions(
        canvas,
        centre,
        "Pocket",
        ("clearance.pocket_mm", "a: this gap, the other side touching"),
        ("bearing.roller_scatter_um", "b: largest less smallest diameter"),
        ("cage.pocket_scatter_um", "c: largest less smallest width"),
        ("cage.pocket_pitch_error_um", "largest less smallest error of place"),
    )


def draw_profile(canvas: Canvas, centre: Point) -> None:
    bearing, (x, y) = canvas.case.bearing, centre
    half = 1.1
    contact = half * float(np.clip(bearing.effective_length_mm / bearing.roller_length_mm, 0.5, 0.92))
    flat, drop, base = bearing.crown_flat_fraction, 0.22, y - 0.2
    along = np.linspace(-1, 1, 81)
    crown = drop * np.maximum(along**2 - flat**2, 0) / (1 - flat**2)
    own = {"flat": 0 * along, "crowned": crown, "logarithmic": -0.1 * np.log1p(-0.95 * along**2)}[
        bearing.profile
    ]
    top, corner = y + 0.8, base + own[0] + 0.2
    outline = [(x - half, corner), *zip(x + contact * along, base + own, strict=True), (x + half, corner)]
    canvas.box(x - half - 0.1, x + half + 0.1, base - 0.2, base, RING)
    canvas.shape([(x - half, top), *outline, (x + half, top)], ROLLER)
    canvas.text((x, top - 0.18), "roller", "center", color=INK)
    if bearing.profile != "crowned":
        canvas.line(*zip(x + contact * along, base + crown, strict=True), linestyle="--")
    for letter, reach, at in (("a", contact, base - 0.45), ("c", flat * contact, base + 0.35)):
        for side in (-1, 1):
            canvas.line((x + side * reach, base), (x + side * reach, at), colour=BLUE)
        if reach > 0.1:
            canvas.arrow((x - reach, at), (x + reach, at))
        _tag(canvas, (x, at + math.copysign(0.1, at - base)), letter)
    canvas.line((x + contact, base + drop), (x + half + 0.12, base + drop), colour=BLUE)
    canvas.arrow((x + half + 0.06, base), (x + half + 0.06, base + drop))
    _tag(canvas, (x + half + 0.2, base + drop / 2), "b")
    unused = "" if bearing.profile == "crowned" else ", if crowned"
    _captions(
        canvas,
        centre,
        f"Roller profile: {bearing.profile}",
        ("bearing.effective_length_mm", "a: the length that carries load"),
        ("bearing.crown_drop_um", f"b: at the ends of a{unused}"),
        ("bearing.crown_flat_fraction", f"c divided by a{unused}"),
        ("cage.roughness_um", "combined, in pockets and on lands"),
    )


def draw_lobes(canvas: Canvas, centre: Point) -> None:
    bearing = canvas.case.bearing
    lobes, tight = bearing.outer_lobes or 2, math.radians(bearing.outer_lobe_angle_deg)
    least, most = 0.75, _REACH - 0.05
    middle, turn = (least + most) / 2, np.linspace(0, 2 * math.pi, 60 + 24 * lobes)
    radii = middle - (most - least) / 2 * np.cos(lobes * turn)
    outline = [_around(centre, radius, tight + angle) for radius, angle in zip(radii, turn, strict=True)]
    canvas.line(
        *outline, width=1.4 if bearing.outer_lobes else 0.7, linestyle="-" if bearing.outer_lobes else "--"
    )
    for radius in (least, most):
        canvas.line(*(_around(centre, radius, angle) for angle in turn), colour=GREY, linestyle=":")
    _load(canvas, centre, least)
    canvas.line(centre, _around(centre, least, tight), colour=BLUE)
    canvas.line(*(_around(centre, 0.35, angle) for angle in np.linspace(0, tight, 40)), colour=BLUE, width=1)
    _tag(canvas, _around(centre, 0.48, tight / 2 or 0.3), "b")
    canvas.arrow(_around(centre, least, tight), _around(centre, most, tight))
    _tag(canvas, _around(centre, most + 0.12, tight), "a")
    _captions(
        canvas,
        centre,
        f"Outer raceway: {'lobed' if bearing.outer_lobes else 'round'}",
        ("bearing.outer_lobes", "" if bearing.outer_lobes else "dashed: how 2 would look"),
        ("bearing.outer_lobe_um", "a: largest less smallest radius"),
        ("bearing.outer_lobe_angle_deg", "b: from the load to a tight spot"),
        ("bearing.roughness_um", "roller and raceway combined"),
    )
