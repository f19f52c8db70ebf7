"""The files of `bearinglab tolerance`: the drawing, and the study's report with a section more."""

from pathlib import Path

import pandas as pd

from bearinglab.files.output import check_writable, write_text
from bearinglab.files.spreadsheets import write_csv, write_xlsx
from bearinglab.report.heat.figures import clearance_figure
from bearinglab.report.rendering import render
from bearinglab.report.study.page import write_study_report
from bearinglab.report.tolerance import words
from bearinglab.report.tolerance.figures import production_figure, windows_figure
from bearinglab.report.tolerance.instructions import WorkshopSheet
from bearinglab.report.tolerance.workbook import workbook
from bearinglab.report.tolerance.workshop import add_workshop_sheet, drawing_page
from bearinglab.study import Tolerancing
from bearinglab.tolerance.service import changes_by_source

FILES = ("drawing.csv", "drawing.xlsx", "report.html", "drawing.html")


def write_tolerances(result: Tolerancing, folder: str | Path) -> list[Path]:
    """Write drawing.csv, drawing.xlsx, report.html and drawing.html, and return their paths."""
    table, book, page, printed = paths = [Path(folder) / name for name in FILES]
    check_writable(*paths)
    sheets = {name: pd.DataFrame(rows) for name, rows in workbook(result).items()}
    sheet = WorkshopSheet(result)
    section = render(
        "tolerance/page.html",
        result=result,
        words=words,
        windows=windows_figure(result),
        production=production_figure(result),
        clearances=clearance_figure(_steps_mm(result)),
    )
    # The workbook is the file most likely to be open in another program: if it fails, nothing has changed.
    write_xlsx(book, sheets, lambda made: add_workshop_sheet(made, sheet))
    write_csv(table, sheets["drawing"])
    write_text(printed, drawing_page(sheet))
    write_study_report(result.forecast.study, page, sections=[section])
    return paths


def _steps_mm(result: Tolerancing) -> dict[str, dict[str, float]]:
    """From the middle of each clearance as made."""
    drawing, steps = result.drawing, {}
    for name, changes in changes_by_source(drawing.own or drawing.services[0]).items():
        made = drawing.clearances[name].made.middle
        steps[name] = {"made": made, **changes, "running": made + sum(changes.values())}
    return steps
