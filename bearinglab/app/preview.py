"""What stands beside the form: the mistakes, the assumed values, the rating and the drawing."""

import io
import re
import threading
from collections.abc import Mapping
from typing import Any

import matplotlib
from markupsafe import Markup

from bearinglab.app.folder import Folder
from bearinglab.app.form import kind_of, shown
from bearinglab.bearing import BallCase, Case, Rating, rate
from bearinglab.case.dependencies import found_by_balance
from bearinglab.files.schemas import KINDS
from bearinglab.files.toml import case_from
from bearinglab.report.dimensions.figure import dimensions_figure
from bearinglab.report.rating.tables import rating_tables
from bearinglab.report.rating.words import headline
from bearinglab.schema import parse, with_keys

# matplotlib's settings are global, and its fonts are not safe in two threads.
_DRAWING = threading.Lock()


def checked(folder: Folder, name: str, data: Mapping[str, Any]) -> Any:
    """The case or the settings in these tables, as the commands would read them from the file `name`."""
    list(folder.named_in(data))
    kind = kind_of(data) or "case"
    if kind == "ball":
        return BallCase.from_dict(with_keys(data, {"bearing.type": "deep_groove_ball"}))
    return case_from(data, folder.path(name)) if kind == "case" else parse(KINDS[kind].model, data)


def mistakes(message: str, source: str) -> list[dict[str, str]]:
    """Each line of an error, with the first key that it names."""
    found = []
    for line in message.splitlines():
        text = line.removeprefix(f"{source}: ")
        text = re.sub(r"^([\w.]+), point (\d+), ", lambda m: f"{m[1]}.{int(m[2]) - 1}.", text)
        key = re.search(r"\b[a-z]+(\.\w+)+", text)
        found.append({"key": key[0] if key else "", "text": text})
    return found


def assumed_values(case: Case | BallCase, rating: Rating | None) -> dict[str, str]:
    """What each key that is left out stands for."""
    values = case.assumed() | (rating.inputs.assumed if rating else {})
    texts = {key: shown(value, 4) for key, value in values.items()}
    found = list(found_by_balance(case))
    if rating:
        texts |= dict.fromkeys(rating.inputs.following, "varies by point")
        found += rating.inputs.dormant.keys() & {"lubricant.temperature_C"} if case.thermal.balance else ()
    return texts | dict.fromkeys(found, "from the heat balance")


def rated(case: Case | BallCase) -> dict[str, Any]:
    """The rating, in the words and tables of its report, with the temperatures first."""
    rating = rate(case)
    tables = sorted(rating_tables(case, rating), key=lambda table: not table[0].startswith("Temperatures"))
    return {"rating": rating, "headline": headline(rating), "tables": tables}


def drawing(case: Case) -> Markup:
    """As SVG, which is made in half the time of a PNG, and whose labels the page can link to its fields."""
    svg = io.StringIO()
    with _DRAWING, matplotlib.rc_context({"svg.fonttype": "none"}):
        dimensions_figure(case).savefig(svg, format="svg")
    return Markup(svg.getvalue()[svg.getvalue().index("<svg") :])
