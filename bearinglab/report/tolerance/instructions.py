"""What the workshop's sheet says. drawing.html and the workbook both set it out."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from bearinglab.errors import InputError
from bearinglab.report.rendering import bearing_title
from bearinglab.report.tolerance import words
from bearinglab.report.tolerance.workbook import group_text, part_names
from bearinglab.standards.fits import bore_deviations_mm, outside_deviations_mm
from bearinglab.standards.grades import grade_label
from bearinglab.study import Tolerancing
from bearinglab.study.tolerancing.tables import group_rows
from bearinglab.tolerance import Drawing, Link
from bearinglab.tolerance.notation import size, span
from bearinglab.tolerance.service import differences_C, outer_temperatures_C
from bearinglab.tolerance.wording import PLURALS

NOT_SPECIFIED = (
    "Roundness, waviness, taper, runout and surface finish",
    "the rollers' length, profile and end clearance",
    "flanges, undercuts, chamfers and the rings' width tolerance",
    "the pockets' shape and spacing, and the cage's other sizes",
    "materials, heat treatment and coatings",
)


@dataclass(frozen=True)
class Numeral:
    """A number, and how it is written. A spreadsheet keeps the number."""

    value: float
    decimals: int
    signed: bool = False

    def __str__(self) -> str:
        if self.signed and not self.value:
            return "0"
        sign = "+" if self.signed else ""
        return f"{self.value:{sign}.{self.decimals}f}".replace("-", "\N{MINUS SIGN}")


Cells = tuple[str | Numeral, ...]


@dataclass(frozen=True)
class SheetBlock:
    """A heading, and under it sentences, a table, or both."""

    heading: str
    lines: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    rows: tuple[Cells, ...] = ()


class WorkshopSheet:
    """Every length has the same number of decimals: three, or as many as one of them needs."""

    def __init__(self, result: Tolerancing) -> None:
        self._result, self.drawing, self.case = result, result.drawing, result.forecast.case
        bearing, cage = self.case.bearing, self.case.cage
        self.title = f"{bearing_title(bearing)}: sizes in mm at 20 C"
        envelope = " \N{MULTIPLICATION SIGN} ".join(
            map(size, (bearing.bore_mm, bearing.outer_diameter_mm, bearing.width_mm))
        )
        self.subtitle = (
            f"Cylindrical roller bearing, {envelope} mm, with {bearing.rollers} rollers. "
            f"The cage is {cage.guidance}-guided, of {cage.material.replace('_', ' ')}."
        )
        self.alarms = result.alarms
        if not result.reaches_target:
            self.alarms += (words.verdict(result),)
        self.parts = dict(self.drawing.parts) | _seats(self.drawing)
        lengths = [end for part in self.parts.values() for end in (part.nominal_mm, *part.limits_mm)]
        lengths += [value for row in group_rows(result) for key, value in row.items() if key.endswith("_mm")]
        self.decimals = max(3, *(len(size(value).partition(".")[2]) for value in lengths))

    def sizes(self, name: str) -> tuple[Numeral, Numeral, Numeral]:
        """A part's nominal size, and its upper and lower deviation."""
        part, decimals = self.parts[name], self.decimals
        upper, lower = (Numeral(round(value, 6), decimals, True) for value in (part.upper_mm, part.lower_mm))
        return Numeral(part.nominal_mm, decimals), upper, lower

    @property
    def blocks(self) -> list[SheetBlock]:
        return [
            self._parts(),
            self._imperfections(),
            self._clearances(),
            *self._sorting(),
            SheetBlock("Holds for", (self._service(), *words.yield_lines(self._result))),
            SheetBlock("Not specified here", (f"{'; '.join(NOT_SPECIFIED)}.",)),
        ]

    def _lengths(self, *values: float) -> list[Numeral]:
        return [Numeral(round(value, 6), self.decimals) for value in values]

    def _parts(self) -> SheetBlock:
        names = part_names(self.drawing) | {
            "bore": ("inner ring", "bore"),
            "outside": ("outer ring", "outside diameter"),
        }
        notes = {each.part: f"in {len(each.groups)} groups" for each in self.drawing.selections.values()}
        notes |= dict.fromkeys(("bore", "outside"), "ISO 492, normal")
        rows: Iterator[Cells] = (
            (
                f"{names[name][0].capitalize()}, {names[name][1]}",
                *self.sizes(name),
                *self._lengths(*part.limits_mm),
                notes.get(name) or grade_label(part.nominal_mm, part.tolerance_mm),
            )
            for name, part in sorted(self.parts.items(), key=lambda item: names[item[0]][0], reverse=True)
        )
        headings = ("Dimension", "Size", "Upper deviation", "Lower deviation", "Least", "Most", "Grade")
        return SheetBlock("Parts", (), headings, tuple(rows))

    def _imperfections(self) -> SheetBlock:
        limits = [
            f"{words.IMPERFECTIONS[key][0]} at most {size(value)} {words.IMPERFECTIONS[key][1]}"
            for key, value in self.drawing.imperfections.items()
        ]
        text = f"{'; '.join(limits)}. A spread is the largest less the smallest.".replace(
            " um", " \N{MICRO SIGN}m"
        )
        return SheetBlock("Within one bearing", (text[0].upper() + text[1:],))

    def _clearances(self) -> SheetBlock:
        rows: Iterator[Cells] = (
            (
                name.capitalize(),
                *self._lengths(*closure.made),
                group_text(self.drawing) if name == "radial" else "",
            )
            for name, closure in self.drawing.clearances.items()
        )
        return SheetBlock(
            "Total clearances, unmounted",
            tuple(self._inspection()),
            ("Clearance", "Least", "Most", "Group"),
            tuple(rows),
        )

    def _sorting(self) -> list[SheetBlock]:
        blocks = []
        for name, selection in self.drawing.selections.items():
            groups = [row for row in group_rows(self._result) if row["clearance"] == name]
            how = (
                f"Gauge {groups[0]['gauge']}. Take the {PLURALS[selection.part]} from the group that the "
                "reading calls for. A reading beyond the table takes the nearest group."
            )
            rows: Iterator[Cells] = (
                (
                    str(row["group"]),
                    *self._lengths(
                        row["reading_min_mm"], row["reading_max_mm"], row["min_mm"], row["max_mm"]
                    ),
                    Numeral(round(row["demand_pct"], 1), 1),
                )
                for row in groups
            )
            headings = ("Group", "Reading from", "Reading to", "Least size", "Most size", "Demand, %")
            blocks.append(SheetBlock(f"Sorting for the {name} clearance", (how,), headings, tuple(rows)))
        return blocks or [SheetBlock("Sorting", ("None. Parts are assembled as they come.",))]

    def _inspection(self) -> Iterator[str]:
        """For a chain that is open, the gauging that finds the bearings outside their window."""
        for name, closure in self.drawing.clearances.items():
            low = math.ceil(1e4 * (closure.window.min - closure.change.min)) / 1e4
            high = math.floor(1e4 * (closure.window.max - closure.change.max)) / 1e4
            if not closure.closes and low < high:
                yield f"Only a {name} clearance of {low:.4f} to {high:.4f} is sure to run within its window."

    def _service(self) -> str:
        services, inputs, parts = self.drawing.services, self._result.inputs, []
        mounting = services[0].mounting

        def marked(text: str, key: str) -> str:
            return f"{text} (assumed)" if f"mounting.{key}" in inputs.assumed else text

        for seat in ("shaft", "housing"):
            fit, key = inputs.given.get(f"mounting.{seat}_fit"), f"{seat}_interference_mm"
            name = f"{seat} {fit}," if fit else seat
            parts.append(marked(f"{name} interference {_range(getattr(mounting, key))} mm", key))
        temperatures = (
            f"outer ring at {_range(outer_temperatures_C(services), 1)} C, and inner ring "
            f"{_range(differences_C(services), 1)} C hotter"
        )
        given = "mounting.temperature_difference_C" in inputs.given
        parts.append(temperatures if given else f"{temperatures} (assumed)")
        duties = []
        for operation in (service.case.operation for service in services):
            speeds = f"{operation.inner_speed_rpm:g} r/min"
            if operation.outer_speed_rpm:
                speeds += f" (outer ring {operation.outer_speed_rpm:g})"
            duties.append(f"{speeds} at {operation.radial_load_N:g} N")
        return f"{', '.join(duties)}; {'; '.join(parts)}."


def _range(ends: tuple[float, float], decimals: int = 4) -> str:
    return span(ends, decimals) if ends[0] != ends[1] else size(ends[0], decimals)


def _seats(drawing: Drawing) -> dict[str, Link]:
    """The bore and the outside diameter, as far as ISO 492 has them."""
    bearing, links = drawing.services[0].case.bearing, {}
    for name, size_mm, deviations in (
        ("bore", bearing.bore_mm, bore_deviations_mm),
        ("outside", bearing.outer_diameter_mm, outside_deviations_mm),
    ):
        try:
            lower, upper = deviations(size_mm)
        except InputError:
            continue
        links[name] = Link(name, round(size_mm, 4), upper_mm=upper, lower_mm=lower)
    return links
