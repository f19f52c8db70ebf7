"""Where the heat goes, how each clearance goes from as made to running, and a cold start."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bearinglab.case.seats import SOURCES
from bearinglab.report.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure, plain
from bearinglab.report.heat.tables import PARTS, SINKS
from bearinglab.thermal.result import Balance

_COLOURS = {"inner_ring": RED, "rollers": ORANGE, "outer_ring": BLUE, "cage": GREY, "oil": GREEN}
_MICRO = "\N{MICRO SIGN}m"


def heat_figure(balance: Balance) -> Figure:
    """The heat that arises in each part, what each sink takes, and the temperatures."""
    figure, (arises, leaves, warm) = new_figure(1, 3, (10, 2.9))
    parts, colours = [PARTS[part] for part in balance.losses_W], list(_COLOURS.values())
    _bars(arises, parts, list(balance.losses_W.values()), colours, "Where the heat arises (W)")
    sinks = [SINKS[sink] for sink in balance.heat_W]
    _bars(leaves, sinks, list(balance.heat_W.values()), [GREEN, RED, BLUE], "Where it goes (W)")
    leaves.set_ylim(arises.get_ylim()[0] - 1, arises.get_ylim()[1] - 1)
    celsius = list(balance.temperatures_C.values())
    warm.scatter(celsius, parts, c=colours, s=70)
    for row, value in enumerate(celsius):
        warm.annotate(f"{value:.1f}", (value, row), (8, 0), textcoords="offset points", va="center")
    room = max(np.ptp(celsius), 4.0)
    warm.set(xlim=(min(celsius) - 0.15 * room, max(celsius) + 0.4 * room), ylim=arises.get_ylim())
    warm.set_title("Temperature (\N{DEGREE SIGN}C)", fontsize=11)
    return figure


def _bars(
    ax: Axes, labels: Sequence[str], watts: Sequence[float], colours: Sequence[str], title: str
) -> None:
    bars = ax.barh(labels, watts, 0.6, color=colours)
    ax.bar_label(bars, [f"{w:.0f}" if abs(w) >= 100 else f"{w:.3g}" for w in watts], padding=3)
    ax.use_sticky_edges = min(watts) >= 0
    ax.margins(x=0.25)
    ax.invert_yaxis()
    ax.set_title(title, fontsize=11)


def clearance_figure(steps_mm: Mapping[str, Mapping[str, float]]) -> Figure:
    """A waterfall for each clearance, from "made" through each of SOURCES to "running"."""
    figure, axes = new_figure(1, len(steps_mm), (max(3.5 * len(steps_mm), 5.5), 3.4))
    labels = ["as made", *(source.replace("_", " ") for source in SOURCES), "running"]
    for ax, (name, steps) in zip(axes, steps_mm.items(), strict=True):
        made, running = 1e3 * steps["made"], 1e3 * steps["running"]
        changes = 1e3 * np.array([steps[source] for source in SOURCES])
        levels = made + np.append(0, np.cumsum(changes))
        colours = [
            BLUE,
            *(GREEN if change > 0 else ORANGE for change in changes),
            BLUE if running > 0 else RED,
        ]
        ax.bar(labels, [made, *changes, running], 0.7, bottom=[0, *levels[:-1], 0], color=colours)
        ax.hlines(levels, np.arange(5) - 0.35, np.arange(5) + 1.35, color=GREY, linewidth=0.6)
        tops = [max(made, 0), *np.maximum(levels[:-1], levels[1:]), max(running, 0)]
        texts = [f"{made:.1f}", *(f"{c:+.1f}" if abs(c) >= 0.05 else "0" for c in changes), f"{running:.1f}"]
        for place, (top, text) in enumerate(zip(tops, texts, strict=True)):
            ax.annotate(text, (place, top), (0, 2), textcoords="offset points", ha="center", fontsize=9)
        ax.set_ylim(1.1 * min(*levels, 0), 1.12 * max(*levels, 1))
        ax.tick_params(axis="x", labelrotation=40, labelsize=9)
        for label in ax.get_xticklabels():
            label.set(ha="right", rotation_mode="anchor")
        ax.set_title(f"{name.capitalize()} clearance ({_MICRO})", fontsize=11)
    return figure


def warm_up_figure(balance: Balance) -> Figure:
    """Temperatures and radial clearance after a cold start."""
    figure, (warm, gap) = new_figure(1, 2, (10, 3.3))
    start = balance.cold_start
    times = start.times_s[1:]
    for (part, colour), curve in zip(_COLOURS.items(), start.temperatures_C, strict=True):
        warm.plot(times, curve[1:], color=colour, label=PARTS[part])
    warm.legend(frameon=False, fontsize=9)
    warm.set_ylabel("Temperature (\N{DEGREE SIGN}C)")
    gap.plot(times, 1e3 * start.radial_mm[1:], color=BLUE)
    least = 1e3 * start.least_radial_mm
    label = f"Least: {least:.1f} {_MICRO}, after {start.time_s:.0f} s"
    gap.plot(max(start.time_s, times[0]), least, "o", color=RED, clip_on=False)
    gap.axhline(0, color=GREY, linewidth=0.8)
    gap.set_title(label, fontsize=10, color=RED)
    gap.set_ylabel(f"Radial clearance ({_MICRO})")
    for ax in (warm, gap):
        ax.set(xscale="log", xlim=(times[0], times[-1]), xlabel="Time from the cold start (s)")
    return figure


def points_figure(clearances_mm: Mapping[str, Mapping[str, float]]) -> Figure:
    """Each running clearance at each operating point, which `clearances_mm` names."""
    names = list(next(iter(clearances_mm.values())))
    figure, axes = new_figure(1, len(names), (10, 1.1 + 0.4 * len(clearances_mm)))
    rows = np.arange(len(clearances_mm))
    for ax, name in zip(axes, names, strict=True):
        values = [1e3 * there[name] for there in clearances_mm.values()]
        bars = ax.barh(rows, values, 0.6, color=[BLUE if value > 0 else RED for value in values])
        ax.bar_label(bars, fmt="%.1f", padding=3)
        ax.set_yticks(rows, [plain(point[:40]) if ax is axes[0] else "" for point in clearances_mm])
        ax.use_sticky_edges = min(values) >= 0
        ax.margins(x=0.25)
        ax.invert_yaxis()
        ax.set_title(f"Running {name} clearance ({_MICRO})", fontsize=11)
    return figure
