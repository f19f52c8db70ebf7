"""What a user must know before using a drawing, in sentences."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from bearinglab.study.answer import figure_text
from bearinglab.study.estimates import sign
from bearinglab.study.names import noun
from bearinglab.study.production import key_of
from bearinglab.study.result import Study
from bearinglab.study.rounds import AGREEMENT_PCT
from bearinglab.study.tolerancing.corners import Corner
from bearinglab.study.tolerancing.forecast import Forecast
from bearinglab.study.tolerancing.limits import ResponseLimit
from bearinglab.study.tolerancing.search import slices
from bearinglab.study.tolerancing.survey import Survey, Windows
from bearinglab.study.tolerancing.trial import Trial
from bearinglab.tolerance import Drawing, Process, Production
from bearinglab.tolerance.notation import percent, size, span
from bearinglab.tolerance.options import Option
from bearinglab.tolerance.service import change_ranges, differences_C, outer_temperatures_C
from bearinglab.tolerance.wording import DESIGNS, multiple_text

if TYPE_CHECKING:
    from bearinglab.study.tolerancing.result import Gain

_ROUGH_PCT = 10


def about_fits(drawing: Drawing, unused: Collection[str]) -> Iterator[str]:
    mounting = drawing.services[0].mounting
    for seat in sorted({seat for service in drawing.services for seat in service.loose_seats()}):
        fit = getattr(mounting, f"{seat}_fit")
        cure = (
            f"Choose a tighter mounting.{seat}_fit than {fit}"
            if fit and f"mounting.{seat}_fit" not in unused
            else f"Raise mounting.{seat}_interference_mm"
        )
        yield f"In service the {seat} fit can come loose, and its ring turns. The yield ignores that. {cure}."


def about_skidding(study: Study, around: str) -> Iterator[str]:
    for found in study.findings.get(around, ()):
        if found.kind == "skidding" and found.wrong:
            yield f"This design skids: {figure_text(found)}. A bearing that counts as good here does too."


def about_points(drawing: Drawing, names: Sequence[str]) -> Iterator[str]:
    """A window that holds in the case's own conditions does not keep a clearance open in the others."""
    for point, service in zip(names, drawing.services, strict=True):
        for name, change in change_ranges([service]).items():
            closure = drawing.clearances[name]
            if (least := closure.made.min + change.min) < min(closure.running.min, 0):
                yield (
                    f"At {point}, the {name} clearance can close: in the worst case it runs at {size(least, 4)} mm. "
                    f"To keep it open at every operating point, give a window: --window {name}=LEAST:MOST."
                )


def about_trial(trial: Trial | None, forecast: Production) -> Iterator[str]:
    if trial and not trial.agrees_with(forecast):
        faults = "; ".join(f"{fault} in {count}" for fault, count in trial.faults.items())
        message = (
            f"The simulated yield does not agree with the forecast: {trial.good} of {trial.bearings} whole bearings "
            f"were good, against a forecast of {percent(forecast.yield_pct)} %"
        )
        if faults:
            message += f" ({faults})"
        yield f"{message}. Trust the simulation, and raise check.bearings for a more precise figure."


def about_gains(gains: Mapping[str, "Gain"], limits: Mapping[str, ResponseLimit]) -> Iterator[str]:
    for name, gain in gains.items():
        made = gain.forecast_pct if gain.simulated_pct is None else gain.simulated_pct
        short = 0 if gain.study_pct is None else sign(limits[name].goal) * (made - gain.study_pct)
        if limits[name].counts and short > AGREEMENT_PCT:
            yield (
                f"In this drawing's bearings, {noun(name)} changes by {made:+.1f} %, and not by the study's "
                f"{gain.study_pct:+.1f} %. They scatter more than the study assumed, or lie off its design. Put your "
                "fits in the case's [mounting] and run the study again, or narrow the windows."
            )


def about_corners(corners: Sequence[Corner], limits: Mapping[str, ResponseLimit]) -> Iterator[str]:
    for name, limit in limits.items():
        if beyond := [corner for corner in corners if name in corner.faults]:
            worst = max(beyond, key=lambda corner: float(limit.excess(corner.simulated[name].mean)))
            yield (
                f"In simulation {name} is beyond its limit of {limit.value:.4g} at {len(beyond)} of the "
                f"{len(corners)} corners, and reaches {worst.simulated[name].mean:.4g} at {_place(worst)}. "
                "Give narrower windows with --window, or loosen the limit with --limit."
            )
    if failed := [corner for corner in corners if corner.failure]:
        yield (
            f"{len(failed)} of the {len(corners)} corners could not be simulated in full. "
            f"At {_place(failed[0])}: {failed[0].failure}"
        )


def about_stock(cheapest: Option, chosen: Drawing, process: Process) -> Iterator[str]:
    if cheapest.drawing is not chosen and cheapest.production.yield_pct >= process.target_yield_pct:
        yield (
            f"Stock group {cheapest.drawing.group} would reach the yield too, but its bearings keep less of the "
            "study's gain. To accept that, give the responses' limits yourself with --limit."
        )


def about_runs(
    survey: Survey, corners: Sequence[Corner], limits: Mapping[str, ResponseLimit]
) -> Iterator[str]:
    if survey.model_changed:
        yield (
            "The model has changed since this study was made. The design is the study's, but the limits and "
            "windows rest on new runs alone. Run the study again, as its optimum may have moved."
        )
    if not corners:
        yield "The corners of the windows were not simulated, so the windows rest on the forecast alone."
    if survey.failures:
        yield f"{len(survey.failures)} of the runs around the design failed. The first: {survey.failures[0]}"
    counted = [name for name, limit in limits.items() if limit.counts]
    if misses := [
        f"{n} by {miss:.0f} %" for n in counted if (miss := _miss_pct(corners, n, limits[n])) > _ROUGH_PCT
    ]:
        yield (
            f"At the worst corner the surfaces miss {' and '.join(misses)}, "
            "so the spread in production, which comes from them, is rough."
        )


def _miss_pct(corners: Sequence[Corner], name: str, limit: ResponseLimit) -> float:
    """The surface's largest error at a corner, among those that the noise of the runs does not explain."""
    pairs = [
        (c.predicted[name], c.simulated[name]) for c in corners if name in c.predicted and name in c.simulated
    ]
    return max(
        (
            100 * abs(predicted - found.mean) / max(abs(predicted), abs(found.mean), abs(limit.value))
            for predicted, found in pairs
            if not found.ci95[0] <= predicted <= found.ci95[1]
        ),
        default=0.0,
    )


def about_chains(drawing: Drawing, production: Production, process: Process) -> Iterator[str]:
    for name, closure in drawing.clearances.items():
        if not closure.closes:
            share = 100 - production.clearances[name].within_pct
            missed = (
                f"{percent(share)} % of the bearings" if share >= 0.01 else "under 0.01 % of the bearings"
            )
            yield (
                f"The {name} chain does not close: in the worst case it runs at {span(closure.running, 4)} mm, "
                f"against a window of {span(closure.window)}, which "
                f"{missed} miss. " + _why_open(drawing, name, production, process)
            )
        if closure.made.min < 0:
            yield (
                f"As made, the {name} clearance goes down to {size(closure.made.min)} mm: "
                "the bearing does not go together freely at 20 C."
            )


def _why_open(drawing: Drawing, name: str, production: Production, process: Process) -> str:
    closure = drawing.clearances[name]
    if production.yield_pct >= process.target_yield_pct:
        return "The target yield allows that: raise process.target_yield_pct for a tighter drawing."
    if closure.change.width >= closure.window.width / 2:
        return (
            f"Fits, temperatures and operating points alone move it by {size(closure.change.width, 4)} mm, "
            "which sorting cannot remove. Narrow their ranges, or widen the window."
        )
    terms = (
        multiple_text(times, f"{size(drawing.parts[part].process_limit_mm)} for process.{part}_mm")
        for part, times in closure.chain.items()
    )
    sort = "allow sorting with process.sort" if process.sort == "none" else "raise process.most_groups"
    return (
        f"Unsorted, the processes need {size(closure.process_width)} mm: {', '.join(terms)}. "
        f"Tighten them, use a finer process.gauge_step_mm, {sort}, or widen the window."
    )


def about_limits(forecast: Forecast, around: str, limits: Mapping[str, ResponseLimit]) -> Iterator[str]:
    study = forecast.study
    if forecast.design.factors == study.baseline.factors and study.outcome not in ("better", "trade_off"):
        yield "The study confirmed no gain, so these are the tolerances of the baseline."
    for name, limit in limits.items():
        if limit.source == "relaxed":
            required = forecast.survey.required.get(name)
            yield f"{_why_relaxed(name, limit, around, required)} Set your own with --limit {name}=VALUE."


def _why_relaxed(name: str, limit: ResponseLimit, around: str, required: float | None) -> str:
    relaxed = f"The limit was relaxed to {limit.value:.4g}"
    if required is not None:
        return (
            f"{DESIGNS[around].capitalize()}, at {limit.design:.4g}, leaves no window that can be made within the "
            f"study's limit of {required:.4g} for {name}. {relaxed}."
        )
    if limit.baseline:
        relaxed += f", {100 * abs(limit.value / limit.baseline - 1):.2g} % worse than the baseline"
    if around != "baseline":
        return (
            f"In {name} {DESIGNS[around]}, {limit.design:.4g}, does not beat the baseline, {limit.baseline:.4g}, "
            f"by enough to leave a window that can be made. {relaxed}."
        )
    return f"A window around the baseline cannot keep {name} at the baseline's own {limit.baseline:.4g}. {relaxed}."


def about_windows(
    forecast: Forecast, windows: Windows, sources: Mapping[str, str], limits: Mapping[str, ResponseLimit]
) -> Iterator[str]:
    for name, limit in limits.items() if "given" in sources.values() else ():
        worst = sign(limit.goal) * float(forecast.guarded[name][slices(forecast, windows, inner=True)].max())
        if limit.counts and limit.excess(worst) > 1e-4 * abs(limit.value):
            yield (
                f"Within the windows given, {name} may reach {worst:.4g} with its uncertainty and scatter, "
                f"beyond its limit of {limit.value:.4g}."
            )
    keys = {key_of(name) for name in windows} | forecast.imperfections.keys()
    if held := [f"{key} = {value:g}" for key, value in forecast.design.factors.items() if key not in keys]:
        yield f"Not every factor of the study is toleranced. Held exactly: {', '.join(held)}."


def about_assumptions(drawing: Drawing, assumed: Collection[str]) -> Iterator[str]:
    if drawing.clearances["pocket"].selection:
        yield (
            "The pocket window is tighter than pockets are made, so rollers are picked to suit each cage's mean "
            "pocket width. A finer process.pocket_mm avoids it."
        )
    if (temperatures := outer_temperatures_C(drawing.services)).width:
        yield (
            "mounting.outer_temperature_C is not given, so it follows the oil at each operating point, from "
            f"{temperatures.min:g} to {temperatures.max:g} C. Give it to use one value at every point."
        )
    if "mounting.temperature_difference_C" in assumed:
        least, most = differences_C(drawing.services)
        yield (
            f"The sizes rest on assumed values of the cooling: the thermal network puts the inner ring {least:.1f} to "
            f"{most:.1f} K above the outer, with its uncertainty. If you know better, give "
            "mounting.temperature_difference_C as [least, most]."
        )
    keys = ("shaft_interference_mm", "housing_interference_mm")
    if missing := [f"mounting.{key}" for key in keys if f"mounting.{key}" in assumed]:
        yield (
            f"The sizes rest on assumed values of {', '.join(missing)}, without scatter. Give yours, as "
            "[least, most] or as classes in mounting.shaft_fit and mounting.housing_fit, before the drawing is used."
        )


def _place(corner: Corner) -> str:
    return ", ".join(f"{name} {size(value)}" for name, value in corner.clearances.items()) + " mm"
