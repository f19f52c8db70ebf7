"""The files of `bearinglab tolerance`: the drawing, and its report."""

import re
from pathlib import Path

import pandas as pd

from bearinglab.files.output import check_writable, write_text
from bearinglab.files.spreadsheets import write_csv, write_xlsx
from bearinglab.report.heat.figures import clearance_figure
from bearinglab.report.rendering import bearing_title, render
from bearinglab.report.tolerance import words
from bearinglab.report.tolerance.figures import production_figure, windows_figure
from bearinglab.report.tolerance.instructions import WorkshopSheet
from bearinglab.report.tolerance.workbook import workbook
from bearinglab.report.tolerance.workshop import add_workshop_sheet, drawing_page
from bearinglab.study import Tolerancing
from bearinglab.tolerance.service import changes_by_source

# report.html is the released name of the report, and gets a copy of it unless it is the study's page.
FILES = ("drawing.csv", "drawing.xlsx", "tolerances.html", "drawing.html", "report.html")


def files_in(folder: str | Path, study_file: str = "study.nc") -> list[Path]:
    """What `write_tolerances` writes there."""
    *own, shared = paths = [Path(folder) / name for name in FILES]
    is_the_studys = shared.with_name(study_file).exists() and shared.exists() and not design_in(shared)
    return own if is_the_studys else paths


def design_in(page: Path) -> str | None:
    """The design that a drawing or its report shows. None for any other page, and for one of the first release."""
    try:
        with page.open("rb") as file:
            found = re.search(rb'<meta name="bearinglab-design" content="(\w+)">', file.read(1000))
    except OSError:
        return None
    return found[1].decode() if found else None


def write_tolerances(result: Tolerancing, folder: str | Path, study_file: str = "study.nc") -> list[Path]:
    """Write the FILES, and return their paths. A report.html beside `study_file` is left alone, and linked to."""
    table, book, page, printed, *copies = paths = files_in(folder, study_file)
    check_writable(*paths)
    sheets = {name: pd.DataFrame(rows) for name, rows in workbook(result).items()}
    sheet = WorkshopSheet(result)
    report = render(
        "tolerance/page.html",
        title=f"Tolerances: {bearing_title(result.forecast.case.bearing)}",
        result=result,
        words=words,
        sheet=sheet,
        beside_study=not copies,
        windows=windows_figure(result),
        production=production_figure(result),
        clearances=clearance_figure(_steps_mm(result)),
    )
    # The workbook is the file most likely to be open in another program: if it fails, nothing has changed.
    write_xlsx(book, sheets, lambda made: add_workshop_sheet(made, sheet))
    write_csv(table, sheets["drawing"])
    write_text(printed, drawing_page(sheet))
    for path in (page, *copies):
        write_text(path, report)
    return paths


def _steps_mm(result: Tolerancing) -> dict[str, dict[str, float]]:
    """From the middle of each clearance as made."""
    drawing, steps = result.drawing, {}
    for name, changes in changes_by_source(drawing.own or drawing.services[0]).items():
        made = drawing.clearances[name].made.middle
        steps[name] = {"made": made, **changes, "running": made + sum(changes.values())}
    return steps
