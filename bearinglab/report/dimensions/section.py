"""The section through one roller. Its proportions follow the case as far as the labels stay legible."""

import numpy as np

from bearinglab.report.dimensions.canvas import CAGE, CENTRE_LINE, GAP, INK, RING, ROLLER, Canvas, Point
from bearinglab.report.figures import BLUE, GREY, RED

# Inches on the canvas.
_RADIUS, _GAP, _SIDE, _RAIL = 0.95, 0.08, 0.85, 0.6
_SIGNS = {"outer": 1, "inner": -1}


def draw_section(canvas: Canvas, centre: Point) -> None:
    """Draw it with the roller's middle at `centre`."""
    section = _Section(canvas, centre)
    section.draw_parts()
    section.draw_lengths()
    section.draw_diameters()
    section.draw_callouts()


class _Section:
    """A `side` is +1 towards the outer ring and -1 towards the inner, and 0 for neither."""

    def __init__(self, canvas: Canvas, centre: Point) -> None:
        self.canvas, (x, y) = canvas, centre
        bearing, cage = canvas.case.bearing, canvas.case.cage
        pitch, scale = bearing.pitch_diameter_mm, _RADIUS / bearing.roller_diameter_mm

        def level(diameter: float, least: float, most: float) -> float:
            return y + float(
                np.copysign(np.clip(abs(diameter - pitch) * scale, least, most), diameter - pitch)
            )

        half = float(np.clip(scale * bearing.roller_length_mm, 0.9, 1.35))
        self.x, self.y, self.ends = x, y, (x - half, x + half)
        self.faces = x - half - _SIDE, x + half + _SIDE
        self.flanged, self.guiding = _SIGNS.get(bearing.flanges, 0), _SIGNS.get(cage.guidance, 0)
        self.raceway = {1: y + _RADIUS + _GAP, -1: y - _RADIUS}
        self.back = {1: level(bearing.outer_diameter_mm, 1.4, 1.7), -1: level(bearing.bore_mm, 1.35, 1.7)}
        self.land = level(cage.land_diameter_mm, 0.45, 0.55)
        other = 2 * y - self.land if not self.guiding else y - 0.2 * self.guiding
        self.cage = min(self.land, other), max(self.land, other)
        self.rails = [(x - half - 0.15 - _RAIL, x - half - 0.15), (x + half + 0.15, x + half + 0.15 + _RAIL)]

    def _shoulder(self, side: int) -> float:
        if side == self.guiding:
            return self.land + side * _GAP
        return self.y + side * 0.66 if side == self.flanged else self.raceway[side]

    def draw_parts(self) -> None:
        canvas, (left, right), (start, end) = self.canvas, self.faces, self.ends
        for side, name in ((1, "outer ring"), (-1, "inner ring")):
            raceway, shoulder, back = self.raceway[side], self._shoulder(side), self.back[side]
            # A shoulder that only guides the cage stands clear of the roller.
            a, b = (start - _GAP, end) if side == self.flanged else (start - 0.15, end + 0.15)
            groove = [
                (left, shoulder),
                (a, shoulder),
                (a, raceway),
                (b, raceway),
                (b, shoulder),
                (right, shoulder),
            ]
            canvas.shape([*groove, (right, back), (left, back)], RING)
            canvas.text((self.x + 0.3, (raceway + back) / 2), name, "center", color=INK)
        canvas.box(start, end, self.y + _RADIUS, self.raceway[1], GAP)
        if self.flanged:
            canvas.box(start - _GAP, start, self._shoulder(self.flanged), self.raceway[self.flanged], GAP)
        canvas.box(start, end, self.y - _RADIUS, self.y + _RADIUS, ROLLER)
        for a, b in self.rails:
            canvas.box(a, b, *self.cage, CAGE)
            if self.guiding:
                canvas.box(a, b, self.land, self._shoulder(self.guiding), GAP, "none")
            canvas.line((a, self.land), (b, self.land), colour=RED, width=2.5)
        canvas.text((sum(self.rails[1]) / 2, (self.y + self.land) / 2), "cage", "center", color=INK)

    def draw_lengths(self) -> None:
        canvas = self.canvas
        above, below = self.back[1] + 0.2, self.back[-1] - 0.2
        for key, (a, b), start, at, side in (
            ("bearing.width_mm", self.faces, self.back[1], above, 1),
            ("bearing.roller_length_mm", self.ends, self.raceway[-1], below, -1),
        ):
            for x in (a, b):
                canvas.line((x, start), (x, at + 0.05 * side), colour=BLUE)
            canvas.arrow((a, at), (b, at))
            canvas.label((self.x, at + 0.16 * side), key, align="center")
        x = self.ends[1] - 0.2
        canvas.arrow((x, self.y - _RADIUS), (x, self.y + _RADIUS))
        canvas.text((self.x, self.y + 0.2), "roller", "center", color=INK)

    def draw_diameters(self) -> None:
        canvas, case = self.canvas, self.canvas.case
        right, axis = self.faces[1], self.back[-1] - 0.6
        land, guide = case.cage.land_diameter_mm, case.clearance.guide_mm
        notes = {
            1: ("the CAGE's outside diameter (thick line).", f"The ring's land is {land + guide:.6g}"),
            -1: ("the CAGE's bore (thick line).", f"The ring's land is {land - guide:.6g}"),
            0: ("the CAGE's outside diameter (thick line).", "It touches no ring"),
        }[self.guiding]
        # The land's three lines must clear the pitch circle's label.
        land_at = self.land if self.guiding < 0 else self.y + 0.75
        diameters = [
            (self.back[-1], right, "bearing.bore_mm", self.back[-1], (), BLUE),
            (self.y, right, "bearing.pitch_diameter_mm", self.y, (), BLUE),
            (self.land, self.rails[1][1], "cage.land_diameter_mm", land_at, notes, RED),
            (self.back[1], right, "bearing.outer_diameter_mm", self.back[1], (), BLUE),
        ]
        for place, (y, start, key, at, lines, colour) in enumerate(sorted(diameters), 1):
            x = right + 0.19 * place
            canvas.line((start, y), (right + 0.85, y), (right + 1.0, at), colour=colour)
            canvas.arrow((x, axis - 0.15), (x, y), "-|>", colour)
            canvas.label((right + 1.05, at), key, *lines, color=colour)
        for y, reach in ((self.y, 0.0), (axis, 1.0)):
            canvas.line((self.faces[0], y), (right + reach, y), colour=GREY, linestyle=CENTRE_LINE)
        canvas.text((right + 1.05, axis), "axis. These four are diameters")

    def draw_callouts(self) -> None:
        """The labels on the left, in the order of their places from the top."""
        canvas, (a, b), left = self.canvas, self.rails[0], self.faces[0]
        across = (self.y + self.land) / 2
        canvas.arrow((a, across), (b, across))
        callouts = [
            (
                self.y + _RADIUS + _GAP / 2,
                self.ends[0] + 0.3,
                "clearance.radial_mm",
                "twice this gap, rings centred",
            ),
            (across, a, "cage.land_width_mm", "each of the cage's two sides"),
            (
                self.y + (0.45 if self.guiding < 0 else -0.58),
                self.ends[1] - 0.2,
                "bearing.roller_diameter_mm",
                "",
            ),
        ]
        if self.guiding:
            y = self.land + self.guiding * _GAP / 2
            callouts.append((y, a + 0.15, "clearance.guide_mm", "twice this gap, cage centred"))
        if self.flanged:
            raceway, shoulder = self.raceway[self.flanged], self._shoulder(self.flanged)
            canvas.line((left - 0.2, raceway), (self.ends[0] - _GAP, raceway), colour=BLUE, linestyle=":")
            canvas.line((left - 0.2, shoulder), (left, shoulder), colour=BLUE)
            canvas.arrow((left - 0.12, raceway), (left - 0.12, shoulder))
            height, end = (shoulder + share * (raceway - shoulder) for share in (0.65, 0.25))
            callouts.append((height, left - 0.12, "bearing.flange_height_mm", "from the raceway"))
            callouts.append(
                (end, self.ends[0] - _GAP / 2, "clearance.end_mm", "this gap, the other end touching")
            )
        rows = np.linspace(self.y + 1.6, self.y - 1.5, len(callouts))
        for row, (y, x, key, note) in zip(rows, sorted(callouts, reverse=True), strict=True):
            canvas.label((left - 0.7, row), key, note, align="right")
            canvas.leader((left - 0.65, row), (left - 0.3, y), (x, y))
