"""A chain's tables and verdict, the same in the terminal and on the page."""

import math
from collections.abc import Mapping
from typing import Any

from bearinglab.standards.grades import grade_label
from bearinglab.standards.interval import Interval
from bearinglab.tolerance.chains import ChainAnalysis
from bearinglab.tolerance.notation import deviation, percent, size, span

Grid = tuple[list[str], list[list[Any]]]


def column_table(columns: Mapping[str, str]) -> Grid:
    """How each column of the user's table was understood."""
    return ["column", "read as"], [list(pair) for pair in columns.items()]


def link_table(analysis: ChainAnalysis) -> Grid:
    """Each link with its shares of the variation."""
    headings = [
        "link",
        "times",
        "nominal, mm",
        "upper",
        "lower",
        "grade",
        "parts",
        "worst case, %",
        "variance, %",
    ]
    return headings, [
        [
            link.name,
            float(link.sensitivity),
            size(link.nominal_mm),
            deviation(link.upper_mm),
            deviation(link.lower_mm),
            grade_label(link.nominal_mm, link.tolerance_mm),
            link.distribution
            + (f", Cpk {link.cpk:g}" if link.cpk != 1 else "")
            + (f", {deviation(link.mean_shift_mm)} off centre" if link.mean_shift_mm else ""),
            round(worst, 1),
            round(variance, 1),
        ]
        for link, worst, variance in zip(
            analysis.links, analysis.worst_case_shares_pct, analysis.variance_shares_pct, strict=True
        )
    ]


def result_table(analysis: ChainAnalysis) -> Grid:
    """The closing dimension by each method."""
    drawn = analysis.monte_carlo
    rows = [
        ("worst case", *analysis.worst_case, analysis.mean, None),
        ("RSS, 3 sigma", *analysis.rss, analysis.mean, analysis.std),
        (f"Monte Carlo, {drawn.samples:,} samples", drawn.min, drawn.max, drawn.mean, drawn.std),
    ]
    return ["closing dimension, mm", "min", "max", "mean", "std"], [
        [label, *("" if value is None else size(value) for value in values)] for label, *values in rows
    ]


def verdict(analysis: ChainAnalysis, unit: str = "mm") -> list[str]:
    """The answer in a few sentences. `unit` is that of the user's table."""
    drawn, limits = analysis.monte_carlo, analysis.limits
    lines = [
        f"The closing dimension is nominally {size(analysis.nominal)} mm, and {size(analysis.mean)} mm on average."
    ]
    if unit == "in":
        low_in, high_in = (end / 25.4 for end in analysis.worst_case)
        lines.append(f"In inches, the worst case is {span((low_in, high_in))}.")
    if limits is None or drawn.yield_pct is None or drawn.yield_ci95_pct is None:
        return lines
    if analysis.closes:
        how = "stays within"
    elif analysis.worst_case.max < limits.min or analysis.worst_case.min > limits.max:
        how = "entirely misses"
    else:
        how = "goes beyond"
    low, high = map(percent, drawn.yield_ci95_pct)
    return [
        *lines,
        f"The worst case, {span(analysis.worst_case)} mm, {how} the limits, {_limits(limits)} mm.",
        f"Yield: {percent(drawn.yield_pct)} % (95 % interval {low} to {high}), with "
        f"{percent(drawn.below_pct or 0)} % below and {percent(drawn.above_pct or 0)} % above.",
    ]


def _limits(limits: Interval) -> str:
    if math.isinf(limits.max):
        return f"at least {size(limits.min)}"
    return f"at most {size(limits.max)}" if math.isinf(limits.min) else span(limits)
