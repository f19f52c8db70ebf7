"""The whole drawing."""

import textwrap

from matplotlib.figure import Figure

from bearinglab.case.roller_case import Case
from bearinglab.report.dimensions.canvas import Canvas
from bearinglab.report.dimensions.details import draw_end_view, draw_lobes, draw_pocket, draw_profile
from bearinglab.report.dimensions.section import draw_section


def dimensions_figure(case: Case) -> Figure:
    """The bearing with each size and clearance under its key, and with its value."""
    canvas, bearing = Canvas(case, (11.6, 9.9)), case.bearing
    size = " \N{MULTIPLICATION SIGN} ".join(
        f"{value:g}" for value in (bearing.bore_mm, bearing.outer_diameter_mm, bearing.width_mm)
    )
    name = textwrap.fill(bearing.name or "Roller bearing", 50, max_lines=1, placeholder="...")
    canvas.heading((0.15, 9.68), f"{name}, {size} mm, {case.cage.guidance}-guided cage", 12)
    canvas.text(
        (0.15, 9.43),
        f"Not to scale. Clearances are green, and are totals in the {case.clearance.state} bearing. "
        "* marks a value that is assumed, as the case leaves it out.",
    )
    draw_section(canvas, (5.45, 7.0))
    for place, draw in enumerate((draw_end_view, draw_pocket, draw_profile, draw_lobes)):
        draw(canvas, (1.45 + 2.83 * place, 2.85))
    unused = []
    if case.cage.guidance == "roller":
        unused.append(("clearance.guide_mm", "the rollers guide the cage"))
    if bearing.flanges == "none":
        unused += [(key, "there are no flanges") for key in ("bearing.flange_height_mm", "clearance.end_mm")]
    for row, (key, why) in enumerate(unused, 1):
        canvas.label((0.15, 1.58 - 0.39 * row), key, f"not used: {why}")
    return canvas.figure
