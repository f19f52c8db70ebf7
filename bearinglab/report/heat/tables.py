"""A heat balance in sentences and tables, for the terminal and the page alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from bearinglab.case.seats import SOURCES
from bearinglab.thermal.result import Balance

# Title, headings, rows.
TitledTable = tuple[str, list[str], list[list[Any]]]

PARTS = {
    "inner_ring": "inner ring",
    "rollers": "rolling elements",
    "outer_ring": "outer ring",
    "cage": "cage",
    "oil": "oil",
}
SINKS = {"oil": "oil flow", "shaft": "shaft", "housing": "housing"}


def heat_sentences(balance: Balance, limit_C: float | None) -> Iterator[str]:
    """The answer: temperatures, clearance, cold start and oil flow."""
    celsius, start, flow = balance.temperatures_C, balance.warm_up, balance.oil_flow_needed_l_min
    yield (
        f"Heat balance: inner ring {celsius['inner_ring']:.1f} C, outer ring {celsius['outer_ring']:.1f} C, "
        f"oil {celsius['oil']:.1f} C."
    )
    yield (
        f"The radial clearance runs at {balance.running_clearances_mm['radial']:.4f} mm. After a cold start it is "
        f"least at {start['time_s']:.0f} s: {start['least_radial_mm']:.4f} mm."
    )
    if limit_C is None:
        return
    if flow is None:
        yield f"No flow of this oil holds the outlet at {limit_C:g} C."
    elif flow:
        yield f"To hold the outlet at {limit_C:g} C takes {flow:.3g} l/min of oil."
    else:
        yield f"The oil stays below {limit_C:g} C without any flow."


def steps_table(steps_mm: Mapping[str, Mapping[str, float]], at: str = "") -> TitledTable:
    """`at` ends the title, and names the operating point."""
    columns = ("made", *SOURCES, "running")
    return (
        f"From as made to running, in mm{at}",
        ["clearance", "as made", *(column.replace("_", " ") for column in columns[1:])],
        [[name, *(round(steps[column], 4) + 0.0 for column in columns)] for name, steps in steps_mm.items()],
    )


def service_tables(points: Mapping[str, Mapping[str, Any]], ball: bool = False) -> Iterator[TitledTable]:
    """From the JSON fields of each named point: a column for each point. One without a name has "value"."""
    first = next(iter(points.values()))

    def table(title: str, what: str, field: str, labels: Mapping[str, str], digits: int) -> TitledTable:
        rows = [
            [labels.get(key, key), *(round(fields[field][key], digits) + 0.0 for fields in points.values())]
            for key in first[field]
        ]
        return title, [what, *(name or "value" for name in points)], rows

    if "temperatures_C" in first:
        parts = PARTS | {"rollers": "balls" if ball else "rollers"}
        title = "Temperatures, C" if "heat_W" in first else "Temperatures that the clearances assume, C"
        yield table(title, "part", "temperatures_C", parts, 1)
    if "heat_W" in first:
        yield table("Where the heat goes, W", "into the", "heat_W", SINKS, 1)
    if not any(points):  # One point's are in its steps and its sentences.
        return
    title, headings, rows = table("Running clearances, mm", "clearance", "running_clearances_mm", {}, 4)
    if "warm_up" in first:
        starts = [fields["warm_up"] for fields in points.values()]
        rows.append(
            ["radial, least after a cold start", *(round(each["least_radial_mm"], 4) for each in starts)]
        )
    yield title, headings, rows
    if any(flows := [fields.get("oil_flow_needed_l_min") for fields in points.values()]):
        yield "Oil flow that holds the outlet's limit", ["", *points], [["l/min", *flows]]
