"""The page of a rating."""

import numpy as np
from matplotlib.figure import Figure

from bearinglab.bearing import BallCase, Case, Rating, Selection
from bearinglab.bearing.results import load_cases
from bearinglab.bearing.statics import LAMINAE, static_loads
from bearinglab.case.usage import given_values
from bearinglab.report.figures import BLUE, GREY, ORANGE, new_figure, plain
from bearinglab.report.heat.figures import clearance_figure, heat_figure, warm_up_figure
from bearinglab.report.rating.selection_page import selection_section
from bearinglab.report.rating.tables import input_rows, rating_tables
from bearinglab.report.rating.words import headline
from bearinglab.report.rendering import render


def rating_page(case: Case | BallCase, rating: Rating, name: str, selection: Selection | None = None) -> str:
    inputs, point = rating.inputs, load_cases(rating)[rating.heaviest_point or 0]
    return render(
        "rating/page.html",
        title=f"Rating of {case.bearing.name or name}",
        rating=rating,
        selection=selection and selection_section(selection),
        headline=headline(rating),
        duty=duty_figure(rating) if len(rating.duty) > 1 else None,
        loads=load_figure(point.case, rating),
        heat=point.balance and heat_figure(point.balance),
        clearances=point.steps_mm and clearance_figure(point.steps_mm),
        warm_up=point.balance and warm_up_figure(point.balance),
        at=f" at {point.name}" if point.name else "",
        tables=list(rating_tables(case, rating)),
        given=list(input_rows(inputs.given)),
        assumed=list(input_rows(inputs.assumed, 5)),
        unused=list(
            input_rows({key: value for key, value in given_values(case).items() if key in inputs.unused})
        ),
        notes=inputs.notes(),
    )


def duty_figure(rating: Rating) -> Figure:
    """Each point's share of the time, beside its shares of the damage."""
    figure, (ax,) = new_figure(size=(9, 1.2 + 0.45 * len(rating.duty)))
    rows = np.arange(len(rating.duty))
    for offset, key, label, colour in (
        (-0.27, "time_pct", "time", GREY),
        (0.0, "damage_pct", "damage, basic life", BLUE),
        (0.27, "modified_damage_pct", "damage, modified life", ORANGE),
    ):
        ax.barh(
            rows + offset, [getattr(point, key) for point in rating.duty], 0.27, color=colour, label=label
        )
    ax.set_yticks(rows, [plain(point.name[:40]) for point in rating.duty])
    ax.set(xlabel="Share, %", xlim=(0, 100))
    ax.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def load_figure(case: Case | BallCase, rating: Rating) -> Figure:
    """The load on each rolling element and, for rollers, along the most heavily loaded one."""
    figure, axes = new_figure(columns=2 if isinstance(case, Case) else 1, size=(9, 3.4))
    count = len(rating.roller_loads_N)
    angles = (360 * np.arange(count) / count + 180) % 360 - 180
    axes[0].bar(angles, rating.roller_loads_N, width=min(200 / count, 20), color=BLUE)
    axes[0].set(xlabel="Angle from the load, deg", ylabel="Load, N", xticks=range(-180, 181, 60))
    axes[0].set(xlim=(-195, 195), ylim=(0, None))
    if isinstance(case, Case):
        statics, length = static_loads(case), case.bearing.effective_length_mm
        heaviest = statics.slice_loads[statics.loads.argmax()] * LAMINAE / length
        axes[1].stairs(heaviest, np.linspace(-length / 2, length / 2, LAMINAE + 1), fill=True, color=BLUE)
        axes[1].set(xlabel="Position along the heaviest roller, mm", ylabel="Load, N/mm", ylim=(0, None))
    return figure
