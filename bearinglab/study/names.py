"""Keys and responses as they read in a sentence or on an axis."""

from collections.abc import Iterable, Mapping

from bearinglab.case.event import Event
from bearinglab.case.roller_case import Case
from bearinglab.study.estimates import Change
from bearinglab.study.responses import label

_KEYS = {
    "operating_point": "Operating point",
    "operation.inner_speed_rpm": "Inner ring speed (r/min)",
    "operation.outer_speed_rpm": "Outer ring speed (r/min)",
    "operation.radial_load_N": "Radial load (N)",
    "clearance.radial_mm": "Radial clearance (mm)",
    "clearance.guide_mm": "Guide clearance (mm)",
    "clearance.pocket_mm": "Pocket clearance (mm)",
    "clearance.end_mm": "End clearance (mm)",
    "lubricant.temperature_C": "Oil temperature (C)",
    "lubricant.flow_l_min": "Oil flow (l/min)",
    "contact.damping_s_m": "Contact damping (s/m)",
    "contact.smearing_limit_W_mm2": "Smearing limit (W/mm2)",
    "operation.gravity_m_s2": "Gravity (m/s2)",
    "bearing.rollers": "Number of rollers",
}
# The longer endings come first.
_UNITS = {"g_mm": "g mm", "kg_m3": "kg/m3", "rpm": "r/min", "pct": "%"} | {
    unit: unit for unit in ("mm", "um", "kg", "N", "C", "s", "mrad", "MPa", "GPa", "cSt")
}


def title(name: str) -> str:
    """A response or a key in words, with its unit."""
    table, _, key = name.partition(".")
    if name in _KEYS or not key:
        return _KEYS.get(name) or label(name)
    suffix = next((suffix for suffix in _UNITS if key.endswith(f"_{suffix}")), "")
    words = key.removesuffix(f"_{suffix}").replace("_", " ")
    if table == "cage" and not words.startswith(("pocket", "land")):
        words = f"cage {words}"
    return words.capitalize() + (f" ({_UNITS[suffix]})" if suffix else "")


def noun(name: str) -> str:
    """The title without its unit, for the middle of a sentence."""
    words = title(name).partition(" (")[0]
    return words[0].lower() + words[1:]


def setting(key: str, *values: float | Event) -> str:
    """Such as "radial load 1000 and 1500 N", or "event stop.csv"."""
    if isinstance(values[0], Event):
        return f"event {values[0].name or 'as typed in the case'}"
    unit = title(key).removesuffix(")").partition(" (")[2]
    return f"{noun(key)} {listed(f'{value:.8g}' for value in values)} {unit}".rstrip()


def own_conditions(case: Case) -> str:
    """Those in which running clearances hold. A heat balance finds the oil's temperature itself."""
    speed = f"{case.operation.inner_speed_rpm:,.6g} r/min"
    return speed if case.thermal.balance else f"{speed} and oil at {case.lubricant.temperature_C:g} C"


def design_text(factors: Mapping[str, float]) -> str:
    return listed(setting(key, float(f"{value:.5g}")) for key, value in factors.items())


def size_text(change: Change) -> str:
    """How large a change is, whichever its way."""
    if change.change_pct is None:
        return f"{abs(change.difference):.3g}"
    return f"{abs(change.change_pct):.{1 if abs(change.change_pct) >= 1 else 2}f} %"


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
