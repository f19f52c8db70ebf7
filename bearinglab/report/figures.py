"""What all figures share: size, colours, and how they are saved. Nothing here touches pyplot's state."""

import base64
import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from bearinglab.files.output import replacing
from bearinglab.report.fonts import fonts_for

# From Okabe and Ito's palette, which stays distinct for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#6B7280"


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7, 4)
) -> tuple[Figure, list[Axes]]:
    """A figure of the given size in inches, and its axes row by row."""
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(alpha=0.25)
        ax.set_axisbelow(True)
    return figure, axes


def plain(text: str) -> str:
    """A user's text, kept from being read as mathtext."""
    return text.replace("$", r"\$")


def as_data_uri(figure: Figure | bytes) -> str:
    """A figure, or the PNG that `save_figure` made of it, in a form that an HTML page can hold."""
    png = figure if isinstance(figure, bytes) else _png(figure)
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")


def save_figure(path: str | Path, figure: Figure) -> bytes:
    """Write the figure as a PNG file, and return what was written."""
    with replacing(path) as aside:
        aside.write_bytes(png := _png(figure))
    return png


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    with fonts_for(figure):
        # Not savefig, which draws a figure with a layout twice.
        figure.set_dpi(130)
        FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": "bearinglab"})
    return buffer.getvalue()
