"""What tolerancing a study gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from bearinglab._json import json_data
from bearinglab.bearing.points import point_names
from bearinglab.case.usage import Usage, given_values
from bearinglab.study.tolerancing import cautions
from bearinglab.study.tolerancing.corners import Corner
from bearinglab.study.tolerancing.forecast import Forecast
from bearinglab.study.tolerancing.limits import ResponseLimit
from bearinglab.study.tolerancing.tables import json_fields
from bearinglab.study.tolerancing.trial import Trial
from bearinglab.tolerance import Drawing, Interval, Production, TolerancePlan
from bearinglab.tolerance.options import Option, ToleranceOptions
from bearinglab.tolerance.settings import Around
from bearinglab.tolerance.unused import unused_settings


@dataclass(frozen=True)
class Gain:
    """A response's change in per cent from the `baseline`'s mean: in the study, forecast, and in whole bearings."""

    baseline: float
    study_pct: float | None
    forecast_pct: float
    simulated_pct: float | None


@dataclass(frozen=True, eq=False)
class Tolerancing:
    """Windows of running clearance around a study's design, the drawing that holds them, and its yield.

    A window is "found" or "given", and `bounded_by` says what holds each of its ends. `shrinks` counts the
    times that found windows were narrowed after a corner failed. `unsorted` is the production without selective
    assembly, or None if nothing is sorted. `options` has every drawing that was tried, which `ladder` holds with
    the target yield. `trial` has the whole bearings that were simulated.
    """

    around: Around
    sources: Mapping[str, Literal["found", "given", "process"]]
    limits: Mapping[str, ResponseLimit]
    corners: tuple[Corner, ...] = field(repr=False)
    shrinks: int
    drawing: Drawing = field(repr=False)
    production: Production = field(repr=False)
    unsorted: Production | None = field(repr=False)
    plan: TolerancePlan = field(repr=False)
    forecast: Forecast = field(repr=False)
    ladder: ToleranceOptions | None = field(default=None, repr=False)
    bounded_by: Mapping[str, tuple[str, str]] = field(default_factory=dict, repr=False)
    imperfections_held_by: Mapping[str, str | None] = field(default_factory=dict, repr=False)
    trial: Trial | None = field(default=None, repr=False)

    @property
    def options(self) -> tuple[Option, ...]:
        """Every drawing that was tried, from the cheapest to the most expensive."""
        return self.ladder.options if self.ladder else (Option(self.drawing, self.production),)

    @property
    def rungs(self) -> tuple[Option, ...]:
        """The released name of `options`."""
        return self.options

    @property
    def reaches_target(self) -> bool:
        return self.production.yield_pct >= self.plan.process.target_yield_pct

    @cached_property
    def gains(self) -> dict[str, Gain]:
        """What the drawing's bearings gain in each of the study's responses. Empty around the baseline."""
        survey, found = self.forecast.survey, {}
        for name, change in survey.study.changes_of(self.around).items():
            if baseline := self.limits[name].baseline:
                simulated = self.trial.table[name].mean() if self.trial else np.nan
                means = np.array([self.production.responses[name].mean, simulated])
                forecast, simulated = (100 * (means - baseline) / abs(baseline)).tolist()
                promised = None if survey.model_changed else change.change_pct
                found[name] = Gain(
                    baseline, promised, forecast, simulated if np.isfinite(simulated) else None
                )
        return found

    @property
    def windows(self) -> dict[str, Interval]:
        """The window of each running clearance, in mm."""
        return {name: closure.window for name, closure in self.drawing.clearances.items()}

    @property
    def point_names(self) -> list[str]:
        """Of the operating points, in the order of `drawing.services`."""
        return point_names(self.forecast.study.operating_points)

    @property
    def confirmed(self) -> bool | None:
        """Whether every corner met the limits in simulation. None if they were not simulated."""
        return all(corner.passes for corner in self.corners) if self.corners else None

    @property
    def settings(self) -> dict[str, Any]:
        """The mounting, process and check by dotted key, given or assumed. A default that varies is left out."""
        services = self.drawing.services
        # The operating points decide the default fits, and not the case's own speeds.
        settings = self.plan.model_copy(update={"mounting": services[0].mounting}).settings(
            self.forecast.case
        )
        mountings = [service.mounting for service in (*services, self.drawing.own) if service]
        for key in ("outer_temperature_C", "temperature_difference_C"):
            if len({getattr(mounting, key) for mounting in mountings}) > 1:
                del settings[f"mounting.{key}"]
        return settings

    @property
    def assumed(self) -> dict[str, Any]:
        """The settings that were not given, with the values that they took."""
        left_out = self.plan.assumed(self.forecast.case)
        return {key: value for key, value in self.settings.items() if key in left_out}

    @property
    def inputs(self) -> Usage:
        """The given, assumed and unused settings, by dotted key."""
        assumed, unused = self.assumed, unused_settings(self.plan, self.forecast.case).unused
        given = given_values(self.plan) | {
            f"limits.{name}": value for name, value in self.plan.limits.items()
        }
        # The study's case may give a part of the mounting.
        given |= {key: value for key, value in self.settings.items() if key not in assumed}
        return Usage({key: value for key, value in given.items() if key not in unused}, assumed, unused)

    def as_dict(self) -> dict[str, Any]:
        """The result as `bearinglab tolerance --json` prints it, without `runs` and `files`.

        Returns
        -------
        dict
            The windows, the drawing, its yield, the checks and the settings. Lengths are in mm.
        """
        return json_data(json_fields(self))

    @cached_property
    def alarms(self) -> tuple[str, ...]:
        """What stands in the way of the drawing, the gravest first. These go before its yield."""
        return (
            *cautions.about_skidding(self.forecast.study, self.around),
            *cautions.about_fits(self.drawing, self.inputs.unused),
            *cautions.about_chains(self.drawing, self.production, self.plan.process),
            *cautions.about_points(self.drawing, self.point_names),
            *cautions.about_trial(self.trial, self.production),
            *cautions.about_gains(self.gains, self.limits),
            *cautions.about_corners(self.corners, self.limits),
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What to know before using the drawing: the alarms, and then the rest."""
        forecast = self.forecast
        return (
            *self.alarms,
            *cautions.about_stock(self.options[0], self.drawing, self.plan.process),
            *cautions.about_runs(forecast.survey, self.corners, self.limits),
            *cautions.about_limits(forecast, self.around, self.limits),
            *cautions.about_windows(forecast, self.windows, self.sources, self.limits),
            *cautions.about_assumptions(self.drawing, self.plan.assumed(forecast.case)),
        )
