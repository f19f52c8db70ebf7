"""Self-contained HTML pages. Everything put into a template is escaped."""

import math
import re
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bearinglab._version import __version__
from bearinglab.case.bearing import RollerBearing
from bearinglab.report.figures import as_data_uri


def number(value: Any, digits: int = 4) -> str:
    """A figure for people: `digits` significant digits, a dash if undefined, and text as it is."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "\N{EN DASH}"
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"


def bearing_title(bearing: RollerBearing) -> str:
    """Its name, or else its size."""
    size = f"{bearing.bore_mm:g} \N{MULTIPLICATION SIGN} {bearing.outer_diameter_mm:g} mm"
    return bearing.name or f"{size} roller bearing"


def _source(path: str) -> Markup:
    """One of this package's scripts or style sheets, to stand in the page as it is."""
    return Markup(files("bearinglab.report").joinpath(path).read_text("utf-8"))


def _with_anchors(html: Markup) -> tuple[Markup, dict[str, Markup]]:
    """The HTML with an id on each <h2> that has none, and the headings by their ids."""
    headings: dict[str, Markup] = {}

    def anchored(match: re.Match[str]) -> str:
        heading = Markup(match[2])
        name = match[1] or "-".join(re.findall(r"\w+", heading.striptags().lower()))
        if name in headings:
            name += f"-{len(headings) + 1}"
        headings[name] = heading
        return f'<h2 id="{name}">{match[2]}</h2>'

    return Markup(re.sub(r'<h2(?: id="([^"]*)")?>(.*?)</h2>', anchored, html, flags=re.DOTALL)), headings


_ENVIRONMENT = Environment(
    loader=PackageLoader("bearinglab.report", ""),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.filters.update(number=number, data_uri=as_data_uri, with_anchors=_with_anchors)
_ENVIRONMENT.globals.update(source=_source)
# A browser cannot parse NaN, so it must fail here rather than leave a dead page.
_ENVIRONMENT.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}


def render(template: str, **context: Any) -> str:
    """Fill a template by its path from this folder, such as "study/page.html"."""
    return _ENVIRONMENT.get_template(template).render(version=__version__, **context)
