"""Figures of one simulation."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from bearinglab.case.event import seconds
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import RESPONSES, Run
from bearinglab.dynamics.model import build_model
from bearinglab.report.dimensions.figure import dimensions_figure
from bearinglab.report.figures import BLUE, GREY, ORANGE, RED, new_figure
from bearinglab.report.heat.figures import clearance_figure, heat_figure, warm_up_figure
from bearinglab.report.rendering import number
from bearinglab.report.simulation.event import duty_against_time
from bearinglab.report.simulation.tables import MAKERS, with_error

FIGURES = ("orbit", "pocket-forces", "slip", "power", "rollers", "spectra", "bearing")
_MOST_POINTS = 60_000


def figure_names(case: Case) -> tuple[str, ...]:
    """Of the figures that a run of this case has."""
    # Spectra need steady running.
    names = tuple("event" if name == "spectra" and case.operation.event else name for name in FIGURES)
    if case.thermal.balance:
        return (*names, "clearances", "heat", "warm-up")
    return (*names, "clearances") if case.clearance.as_made else names


def simulation_figures(case: Case, run: Run, history: xr.Dataset) -> Iterator[tuple[str, Figure]]:
    """Each of `figure_names` with its figure."""
    names, case = figure_names(case), run.running_case or case
    figure, (ax,) = new_figure(size=(5.2, 5))
    draw_orbit(ax, case, history)
    ax.set_title(f"Cage centre: {run.orbit_type}")
    history = history.assign(from_load_deg=_from_load(case, history))
    others = [
        _pocket_forces(run, history),
        _slip(case, run, history),
        _power(run),
        _rollers(history),
        _event(case, run, history) if run.peaks else _spectra(run, history),
        dimensions_figure(case),
    ]
    if steps := run.clearance_steps_mm:
        others.append(clearance_figure(steps))
    if run.balance:
        others += [heat_figure(run.balance), warm_up_figure(run.balance)]
    return zip(names, (figure, *others), strict=True)


def draw_orbit(ax: Axes, case: Case, history: xr.Dataset) -> None:
    """The path of the cage's centre inside the circle of its play, with the load pointing down."""
    play = 1e6 * build_model(case).cage_play
    # The load acts along x. Turning the picture a quarter turn keeps the sense of rotation.
    ax.plot(1e3 * history.cage_y_mm, -1e3 * history.cage_x_mm, color=BLUE, linewidth=0.4, alpha=0.8)
    ax.add_patch(Circle((0, 0), play, fill=False, linestyle="--", edgecolor=GREY))
    arrow = {"arrowstyle": "<-", "color": GREY}
    turns = case.operation.event and "direction_deg" in case.operation.event.columns
    ax.annotate(
        "direction 0" if turns else "load",
        (0, 0),
        (0, -0.4 * play),
        ha="center",
        va="top",
        color=GREY,
        arrowprops=arrow,
    )
    reach = 1.1 * max(play, 1e3 * float(np.hypot(history.cage_x_mm, history.cage_y_mm).max()))
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel="Across the load (\N{MICRO SIGN}m)", ylabel="Against the load (\N{MICRO SIGN}m)")


def _from_load(case: Case, history: xr.Dataset) -> xr.DataArray:
    angle = history.roller_angle_deg
    if case.operation.event:
        duty = duty_against_time(case)
        direction, load = (
            np.interp(history.time_s, duty["time_s"], duty[key]) for key in ("direction_deg", "radial_load_N")
        )
        angle = angle - (direction + 180 * (load < 0))[:, None]
    return (angle + 180) % 360 - 180


def _around(ax: Axes, history: xr.Dataset, name: str, colour: str, label: str = "", size: float = 1) -> None:
    """Every roller's samples against its angle from the load."""
    # More points than this would only take longer to draw.
    history = history.tail(time_s=_MOST_POINTS // history.sizes["roller"])
    angle, values = history.from_load_deg.to_numpy().ravel(), history[name].to_numpy().ravel()
    ax.plot(angle, values, ".", color=colour, markersize=size, alpha=min(0.3 * size, 1), markeredgewidth=0)
    if label:
        ax.plot([], [], color=colour, label=label)
    ax.set(xlim=(-180, 180), xticks=range(-180, 181, 90), xlabel="Roller's angle from the load (deg)")


def _legend_above(ax: Axes) -> None:
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.22 * (high - low))
    ax.legend(frameon=False, loc="upper right")


def _pocket_forces(run: Run, history: xr.Dataset) -> Figure:
    figure, (over_time, around) = new_figure(1, 2, (10, 3.8))
    force = history.pocket_force_N
    # A long run would be one block of colour, so each point is the largest of several samples.
    hardest = force.max("roller").coarsen(time_s=max(force.sizes["time_s"] // 400, 1), boundary="pad").max()
    over_time.plot(1e3 * hardest.time_s, hardest, color=BLUE, linewidth=0.6)
    impact = run.responses["impact_force_N"]
    whole = " over the event" if run.peaks else ""
    over_time.axhline(impact, color=RED, label=f"Impact force{whole}, {with_error(run, 'impact_force_N')} N")
    over_time.set(xlabel="Time (ms)", ylabel="Pocket force (N)", title="Largest of all pockets")
    over_time.set_ylim(0, 1.2 * max(run.responses["max_impact_force_N"], 1e-3))
    over_time.legend(frameon=False, loc="upper right")
    struck = force.to_numpy() > 0.002 * impact
    around.plot(
        history.from_load_deg.to_numpy()[struck], force.to_numpy()[struck], ".", color=BLUE, markersize=2
    )
    around.set(xlim=(-180, 180), xticks=range(-180, 181, 90), ylim=over_time.get_ylim())
    around.set(xlabel="Roller's angle from the load (deg)", title="Where the rollers strike")
    if impact > 0:
        per_newton = run.responses["bar_stress_MPa"] / impact
        stress = around.secondary_yaxis(
            "right", functions=(lambda f: np.multiply(f, per_newton), lambda s: np.divide(s, per_newton))
        )
        stress.set_ylabel("Cage bar stress (MPa)")
    return figure


def _slip(case: Case, run: Run, history: xr.Dataset) -> Figure:
    figure, (cage, rollers, smearing) = new_figure(1, 3, (12, 3.8))
    if run.peaks:
        cage.plot(history.event_time_s, history.event_cage_slip_pct, color=BLUE)
        cage.set(xlabel="Time (s)")
    else:
        cage.plot(history.revolution, history.cage_slip_pct, color=BLUE)
        cage.set(xlabel="Revolutions", xlim=(0, None))
        if run.settle_revolutions:
            cage.axvspan(0, run.settle_revolutions, color=GREY, alpha=0.15, label="Settling, not measured")
            cage.legend(frameon=False)
    cage.set(ylabel="Slip (%)", title="Cage")
    # An event's peak may be a single sample.
    size = 4 if run.peaks else 1.5
    _around(smearing, history, "inner_smearing_W_mm2", BLUE, "Inner raceway", size)
    _around(smearing, history, "outer_smearing_W_mm2", ORANGE, "Outer raceway", size)
    _smearing_limit(smearing, case)
    smearing.set(ylabel="Frictional power intensity (W/mm\N{SUPERSCRIPT TWO})", title="Smearing")
    _around(rollers, history, "inner_slip_m_s", BLUE, "Inner raceway, touching or not")
    _around(rollers, history, "outer_slip_m_s", ORANGE, "Outer raceway")
    rollers.set(ylabel="Slip on the raceway (m/s)", title="Rollers")
    _legend_above(rollers)
    return figure


def _smearing_limit(ax: Axes, case: Case) -> None:
    """A limit far above the values would flatten them, and is then only named."""
    limit, top = case.contact.smearing_limit_W_mm2, 1.25 * ax.get_ylim()[1]
    if limit < 3 * top:
        ax.axhline(limit, color=RED, linestyle="--", label=f"Limit, {limit:g}")
        top = max(top, 1.4 * limit)
    else:
        ax.plot([], [], " ", label=f"The limit is {limit:g}")
    ax.set_ylim(0, top)
    ax.legend(frameon=False, loc="upper right")


def _event(case: Case, run: Run, history: xr.Dataset) -> Figure:
    """The duty, and below it the responses that tell of harm, each with its peak."""
    duty, thrust = duty_against_time(case), case.operation.has_thrust
    shown = [
        "smearing_W_mm2",
        "max_impact_force_N",
        "roller_slip_pct",
        "max_contact_stress_MPa",
        "power_loss_W",
    ]
    shown.append("max_flange_load_N" if thrust else "max_skew_mrad")
    figure, axes = new_figure(4, 2, (10, 9.5))
    speeds, loads, *others = axes
    for ax, key, scale, label, colour in (
        (speeds, "inner_speed_rpm", 1, "Inner ring", BLUE),
        (speeds, "outer_speed_rpm", 1, "Outer ring", ORANGE),
        (loads, "radial_load_N", 1e-3, "Radial", BLUE),
        (loads, "axial_load_N", 1e-3, "Axial", ORANGE),
    ):
        if duty[key].any() or colour == BLUE:
            ax.plot(duty["time_s"], scale * duty[key], color=colour, label=label)
    speeds.plot(history.event_time_s, history.event_cage_speed_rpm, color=GREY, label="Cage")
    if duty["direction_deg"].any():
        loads.plot([], [], ":", color=GREY, label="Direction, on the right (deg)")
        direction = loads.twinx()
        direction.plot(duty["time_s"], duty["direction_deg"], ":", color=GREY)
        direction.grid(False)
    for ax, title in ((speeds, "Speed (r/min)"), (loads, "Load (kN)")):
        ax.set_title(title)
        ax.legend(frameon=False)
    for ax, name in zip(others, shown, strict=True):
        value, time = run.peaks[name]["value"], run.peaks[name]["time_s"]
        ax.plot(history.event_time_s, history[f"event_{name}"], color=BLUE, linewidth=0.9)
        ax.plot(time, value, "o", color=RED, markersize=4)
        ax.set_title(f"{RESPONSES[name]}: {number(value, 3)} at {seconds(time)} s")
    _smearing_limit(others[0], case)
    for ax in axes:
        ax.set_xlim(duty["time_s"][0], duty["time_s"][-1])
    for ax in others[-2:]:
        ax.set_xlabel("Time (s)")
    return figure


def _power(run: Run) -> Figure:
    figure, (by_source, total) = new_figure(1, 2, (10, 3.4))
    sources = sorted(run.power_by_source_W.items(), key=lambda item: -item[1])
    _bars(by_source, {source.replace("_", " ").capitalize(): watts for source, watts in sources}, BLUE)
    by_source.set_title("Power loss by source")
    _bars(total, {"Simulated": run.responses["power_loss_W"]}, BLUE)
    _bars(total, {MAKERS[maker]: watts for maker, watts in run.estimates_W.items()}, GREY)
    rise = run.oil_temperature_rise_C
    total.set_title("In all" if rise is None else f"In all: the oil warms by {number(rise, 2)} K")
    return figure


def _bars(ax: Axes, watts: Mapping[str, float], colour: str) -> None:
    bars = ax.barh(list(watts), list(watts.values()), height=0.65, color=colour)
    ax.bar_label(bars, [number(float(value), 3) for value in watts.values()], padding=3)
    ax.set_xlabel("Power (W)")
    ax.yaxis.set_inverted(True)
    ax.margins(x=0.15)
    ax.grid(False, axis="y")


def _rollers(history: xr.Dataset) -> Figure:
    figure, (load, tilt, skew, *flanges) = new_figure(1, 4 if "ring_z_um" in history else 3, (12, 3.8))
    for ax in flanges:
        _around(ax, history, "inner_flange_load_N", BLUE, "Inner")
        _around(ax, history, "outer_flange_load_N", ORANGE, "Outer")
        ax.set(ylabel="Flange load (N)")
        _legend_above(ax)
    _around(load, history, "inner_load_N", BLUE, "Inner")
    _around(load, history, "outer_load_N", ORANGE, "Outer")
    load.set(ylabel="Raceway load (N)")
    _legend_above(load)
    for ax, name in ((tilt, "tilt"), (skew, "skew")):
        _around(ax, history, f"{name}_mrad", BLUE)
        ax.set(ylabel=f"{name.capitalize()} (mrad)")
    return figure


def _spectra(run: Run, history: xr.Dataset) -> Figure:
    figure, (cage, ring) = new_figure(1, 2, (10, 3.8))
    cage_Hz = abs(run.responses["cage_speed_rpm"]) / 60
    for ax, name, title, unit, marked, label in (
        (cage, "cage_spectrum_um", "Cage centre", "\N{MICRO SIGN}m", cage_Hz, "Cage speed"),
        (ring, "vibration_spectrum_m_s2", "Inner ring, along the load", "m/s\N{SUPERSCRIPT TWO}",
         cage_Hz * history.sizes["roller"], "Rollers passing the load"),
    ):  # fmt: skip
        ax.axvline(marked, color=ORANGE, linestyle="--", label=label)
        ax.plot(history.frequency_Hz[1:], history[name][1:], color=BLUE, linewidth=0.7)
        ax.set(
            xscale="log", xlabel="Frequency (Hz)", ylabel=f"Amplitude ({unit})", title=title, ylim=(0, None)
        )
        ax.legend(frameon=False)
    return figure
