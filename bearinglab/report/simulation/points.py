"""The tables, the dataset and the page of a bearing that was simulated at each of its operating points."""

import json
from collections.abc import Iterator
from pathlib import Path

from bearinglab._version import __version__
from bearinglab.dynamics.duty import at_first_row
from bearinglab.report.heat.tables import TitledTable, service_tables
from bearinglab.study.all_points import AllPoints
from bearinglab.study.names import title
from bearinglab.study.responses import label, service_columns

FORMAT_VERSION = 1
_CONDITIONS = [
    f"operation.{key}" for key in ("inner_speed_rpm", "outer_speed_rpm", "radial_load_N", "axial_load_N")
]


def point_tables(result: AllPoints) -> Iterator[TitledTable]:
    """A column for each point that could be simulated."""
    points = [point for point in result.points if point.record.ok]
    names = [point.name for point in points]
    cases = [at_first_row(point.case) for point in points]
    conditions = [[title(key), *(case.value(key) for case in cases)] for key in _CONDITIONS]
    events = (case.operation.event for case in cases)
    conditions.append(
        ["Then the event", *((event.name or "in the case") if event else "" for event in events)]
    )
    times = ["Share of the time (%)", *(point.time_pct for point in points)]
    yield "Operating points", ["", *names], [times, *(row for row in conditions if any(row[1:]))]
    yield from service_tables({point.name: point.in_service for point in points})
    rows = [[label(name), *(p.record.responses[name] for p in points)] for name in points[0].record.responses]
    yield "Responses", ["response", *names], rows


def write_points(result: AllPoints, netcdf: Path, report: Path) -> None:
    """A dataset over `point`, in which a failed run has NaN, and the page."""
    # Loaded late: the terminal's tables need neither.
    import pandas as pd

    from bearinglab.files.output import write_text
    from bearinglab.files.spreadsheets import write_netcdf
    from bearinglab.report.heat.figures import points_figure
    from bearinglab.report.rating.tables import input_rows
    from bearinglab.report.rendering import bearing_title, render

    rows = [point.record.responses | service_columns(point.in_service) for point in result.points]
    data = pd.DataFrame(
        rows, pd.Index([point.name for point in result.points], object, name="point")
    ).to_xarray()
    attributes = {"format": "bearinglab operating points", "format_version": FORMAT_VERSION}
    write_netcdf(
        netcdf,
        data.assign_attrs(attributes, bearinglab_version=__version__, result=json.dumps(result.as_dict())),
    )
    running = {p.name: p.in_service["running_clearances_mm"] for p in result.points if p.record.ok}
    page = render(
        "simulation/points.html",
        title=f"Operating points: {bearing_title(result.case.bearing)}",
        result=result,
        clearances=points_figure(running),
        tables=list(point_tables(result)),
        given=list(input_rows(result.inputs.given)),
        assumed=list(input_rows(result.inputs.assumed, 5)),
    )
    write_text(report, page)
