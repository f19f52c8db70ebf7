"""What the workshop's sheet says. drawing.html and the workbook both set it out.

Its reader has neither the settings nor the command line, so it names no key and no flag.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bearinglab._version import __version__
from bearinglab.errors import InputError
from bearinglab.report.rendering import bearing_title
from bearinglab.report.tolerance import words
from bearinglab.report.tolerance.inspection import inspection_range, needs_gauging, readable
from bearinglab.report.tolerance.workbook import part_names
from bearinglab.standards.fits import bore_deviations_mm, outside_deviations_mm
from bearinglab.standards.grades import grade_label
from bearinglab.study import Tolerancing
from bearinglab.study.names import listed, setting
from bearinglab.study.tolerancing.tables import change_rows, group_rows
from bearinglab.tolerance import Drawing, Interval, Link
from bearinglab.tolerance.notation import decimals_of, size
from bearinglab.tolerance.wording import DESIGNS, PLURALS, option_text

NOT_SPECIFIED = (
    "Roundness, waviness, taper, runout and surface finish",
    "the rollers' length, profile and end clearance",
    "flanges, undercuts, chamfers and the rings' width tolerance",
    "the pockets' shape, and the cage's other sizes",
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
    """A heading, and under it sentences, a table, or both. A `narrow` table needs only half of the page's width."""

    heading: str
    lines: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    rows: tuple[Cells, ...] = ()
    narrow: bool = False


class WorkshopSheet:
    """Lengths are written to the micrometre, or to the gauge's step if that is coarser or a size needs it."""

    def __init__(self, result: Tolerancing) -> None:
        self._result, self.drawing, self.case = result, result.drawing, result.forecast.case
        self._step, self.design = result.plan.process.gauge_step_mm, result.around
        self.title = f"{bearing_title(self.case.bearing)}: sizes in mm at 20 °C"
        alarms = " ".join(_alarms(result))
        self.alarm = alarms and f"Ask the designer before making parts. {alarms}"
        self.parts = dict(self.drawing.parts) | _seats(self.drawing)
        self.pitch = f"{size(360 / self.case.bearing.rollers, 3)}°"
        self.pitch_circle = f"Ø{size(self.case.bearing.pitch_diameter_mm, 3)}"
        making = [self._parts(), self._clearances(), self._within_one_bearing()]
        # The same sizes give the same number, so that two prints can be told apart.
        self.number = hashlib.sha256(repr((making, self.drawing.selections)).encode()).hexdigest()[:6].upper()
        self.blocks = [
            *making,
            *self._sorting(),
            self._service(),
            SheetBlock("Not specified here", (f"{'; '.join(NOT_SPECIFIED)}.",)),
        ]

    @property
    def title_block(self) -> dict[str, str]:
        """After ISO 7200. The empty fields are for whoever releases the drawing."""
        bearing, cage = self.case.bearing, self.case.cage
        envelope = " \N{MULTIPLICATION SIGN} ".join(
            size(mm, 3) for mm in (bearing.bore_mm, bearing.outer_diameter_mm, bearing.width_mm)
        )
        return {
            "Title": f"{bearing.name or 'Cylindrical roller bearing'}, {envelope} mm, {bearing.rollers} rollers",
            "Cage": f"{cage.guidance.capitalize()}-guided, {cage.material.replace('_', ' ')}",
            "Drawing number": self.number,
            "Design": DESIGNS[self.design].capitalize(),
            "Assembly": option_text(self.drawing).capitalize(),
            "Yield": words.short_yield(self._result),
            "Units and scale": "mm at 20 °C; not to scale",
            "Created by": f"bearinglab {__version__}, from simulation, not from a test",
            "Approved by": "",
            "Date of issue": "",
        }

    def sizes(self, name: str) -> tuple[Numeral, Numeral, Numeral]:
        """A part's nominal size, and its upper and lower deviation."""
        part = self.parts[name]
        decimals = self._decimals([part.nominal_mm, *part.limits_mm])
        upper, lower = (Numeral(round(value, 6), decimals, True) for value in (part.upper_mm, part.lower_mm))
        return Numeral(part.nominal_mm, decimals), upper, lower

    def _decimals(self, values: Iterable[float]) -> int:
        return max(min(decimals_of(self._step), 3), *map(decimals_of, values))

    def _lengths(self, values: Iterable[float], beside: Iterable[float] = ()) -> list[Numeral]:
        """All with the same decimals, which those `beside` them have too."""
        lengths = [round(value, 6) for value in values]
        decimals = self._decimals([*lengths, *beside])
        return [Numeral(length, decimals) for length in lengths]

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
                *self._lengths(part.limits_mm, [part.nominal_mm]),
                notes.get(name) or grade_label(part.nominal_mm, part.tolerance_mm),
            )
            for name, part in sorted(self.parts.items(), key=lambda item: names[item[0]][0], reverse=True)
        )
        headings = ("Dimension", "Size", "Upper deviation", "Lower deviation", "Least", "Most", "Grade")
        return SheetBlock("Parts", (), headings, tuple(rows))

    def _within_one_bearing(self) -> SheetBlock:
        limits = {words.PITCH: self.case.cage.pocket_pitch_error_um, **self.drawing.imperfections}
        rows: list[Cells] = []
        for key, most in limits.items():
            feature, unit = words.IMPERFECTIONS[key]
            if unit == "um":
                (limit,), unit = (
                    self._lengths([readable(Interval(0, most / 1e3), self._step).max or most / 1e3]),
                    "mm",
                )
            else:
                limit = Numeral(most, decimals_of(most))
            rows.append((feature.capitalize(), limit, unit))
        text = (
            f"{self.case.bearing.rollers} equally spaced pockets, at a pitch of {self.pitch} on {self.pitch_circle}. "
            "Their pitch error is the spread of their errors of place along that circle. "
            "A spread is the largest less the smallest."
        )
        return SheetBlock("Within one bearing", (text,), ("Feature", "At most", "Unit"), tuple(rows), True)

    def _sorting(self) -> Iterator[SheetBlock]:
        keys = ("reading_min_mm", "reading_max_mm", "min_mm", "max_mm")
        for name, selection in self.drawing.selections.items():
            groups = [row for row in group_rows(self._result) if row["clearance"] == name]
            how = (
                f"Gauge {groups[0]['gauge']}. Take the {PLURALS[selection.part]} from the group that the "
                "reading calls for. A reading beyond the table takes the nearest group."
            )
            readings, sizes = ([row[key] for row in groups for key in pair] for pair in (keys[:2], keys[2:]))
            rows: Iterator[Cells] = (
                (
                    str(row["group"]),
                    *self._lengths([row[key] for key in keys[:2]], readings),
                    *self._lengths([row[key] for key in keys[2:]], sizes),
                    Numeral(round(row["demand_pct"]), 0),
                )
                for row in groups
            )
            headings = ("Group", "Reading from", "to", "Size from", "to", "Demand, %")
            yield SheetBlock(f"Sorting for the {name} clearance", (how,), headings, tuple(rows), True)

    def _clearances(self) -> SheetBlock:
        ranges = {name: inspection_range(self.drawing, name, self._step) for name in self.drawing.clearances}
        text = "Total clearances of the assembled bearing, unmounted."
        if gauged := [name for name, ends in ranges.items() if needs_gauging(self.drawing, name, ends)]:
            text += f" Gauge the {listed(gauged)} clearance of every bearing: good parts can miss the range."
        if self.drawing.stock:
            text += f" The radial clearance is group {self.drawing.group} of ISO 5753-1."
        rows: Iterator[Cells] = ((name.capitalize(), *self._lengths(ends)) for name, ends in ranges.items())
        return SheetBlock("Inspection", (text,), ("Clearance", "Least", "Most"), tuple(rows), True)

    def _service(self) -> SheetBlock:
        """A row for each operating point. A column that is zero at all of them is left out."""
        points = [
            {
                "Inner ring, r/min": _whole(each.case.operation.inner_speed_rpm),
                "Outer ring, r/min": _whole(each.case.operation.outer_speed_rpm),
                "Radial load, N": _whole(each.case.operation.radial_load_N),
                "Tilt, mrad": _rounded(each.case.operation.misalignment_mrad, 2),
                "Oil, °C": "heat balance"
                if each.case.thermal.balance
                else _whole(each.case.lubricant.temperature_C),
                "Oil fill, %": _rounded(100 * each.case.lubricant.oil_fraction, 1),
                "Outer ring, °C": _whole(each.mounting.outer_temperature_C),
                "Inner ring hotter by, K": _range(each.mounting.temperature_difference_C, 0),
            }
            for each in self.drawing.services
        ]
        zero = Numeral(0, 0)
        unused = [c for c in ("Outer ring, r/min", "Tilt, mrad") if all(point[c] == zero for point in points)]
        columns = [column for column in points[0] if column not in unused]
        rows = tuple(
            (name, *(point[column] for column in columns))
            for name, point in zip(self._result.point_names, points, strict=True)
        )
        return SheetBlock("Holds for", (" ".join(self._conditions()),), ("Operating point", *columns), rows)

    def _conditions(self) -> Iterator[str]:
        inputs, mounting, assumed = self._result.inputs, self.drawing.services[0].mounting, []
        for seat in ("shaft", "housing"):
            fit, key = inputs.given.get(f"mounting.{seat}_fit"), f"{seat}_interference_mm"
            name = f"{seat} {fit}," if fit else seat
            yield f"{name[0].upper()}{name[1:]} interference {_range(getattr(mounting, key), 3)} mm."
            if f"mounting.{key}" in inputs.assumed:
                assumed.append(f"the {seat}'s interference")
        yield f"Oil: {self.case.lubricant.name}."
        factors = self._result.forecast.design.factors
        toleranced = (
            words.PITCH,
            *self.drawing.imperfections,
            *(f"clearance.{n}_mm" for n in self.drawing.clearances),
        )
        if held := [setting(key, value) for key, value in factors.items() if key not in toleranced]:
            yield f"The design also has {listed(held)}."
        if "mounting.temperature_difference_C" not in inputs.given:
            assumed.append("the rings' temperatures")
        if assumed:
            yield f"Assumed, not given by the designer: {listed(assumed)}."


def _alarms(result: Tolerancing) -> Iterator[str]:
    """What the designer must settle before parts are made. The report says how."""
    drawing, trial = result.drawing, result.trial
    for seat in sorted({seat for service in drawing.services for seat in service.loose_seats()}):
        yield f"The {seat} fit can come loose in service."
    if not result.reaches_target:
        yield f"The yield misses its target of {result.plan.process.target_yield_pct:g} %."
    for name, closure in drawing.clearances.items():
        least = min(row["running_min_mm"] for row in change_rows(result) if row["clearance"] == name)
        if closure.made.min < 0:
            yield f"The {name} clearance can be below zero: the parts may not go together freely."
        elif least < min(closure.running.min, 0):
            yield f"The {name} clearance can close at an operating point."
    if trial and not trial.agrees_with(result.production):
        yield "The simulated bearings contradict the forecast yield."
    if result.confirmed is False:
        yield "In simulation, some bearings at the ends of these clearances do not meet the design's limits."


def _whole(value: float) -> Numeral:
    """To the unit, or to a tenth of it where that would lose too much."""
    return _rounded(value, int(abs(value) < 10))


def _rounded(value: float, decimals: int) -> Numeral:
    value = round(value, decimals) + 0.0
    return Numeral(value, decimals_of(value))


def _range(ends: tuple[float, float], decimals: int) -> str:
    return " to ".join(dict.fromkeys(str(Numeral(round(end, decimals) + 0.0, decimals)) for end in ends))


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
