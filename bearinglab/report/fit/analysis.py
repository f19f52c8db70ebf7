"""The analysis of variance of one surface, as every report shows it."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from bearinglab.report.fit.residuals import residual_figure
from bearinglab.report.fit.words import Labels, equation_in_words, term_words
from bearinglab.surrogate import AnovaRow, Surface


@dataclass(frozen=True)
class FitAnalysis:
    """What the macro `analysis` of fit/parts.html takes. A row is (words, is part of the row above, figures)."""

    rows: list[tuple[str, bool, AnovaRow]]
    equation: str
    residuals: Figure


def analysis_of(surface: Surface, labels: Labels = None) -> FitAnalysis:
    """The ANOVA and the coded equation in words, and the residual plots that stand beside them."""
    parts = term_words(surface, labels) | {name: name for name in ("lack of fit", "pure error")}
    return FitAnalysis(
        [(parts.get(row.source, row.source), row.source in parts, row) for row in surface.anova],
        equation_in_words(surface, labels),
        residual_figure(surface, labels),
    )
