"""One simulation, from a case to its responses."""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from threading import Event
from typing import TYPE_CHECKING, Any

from bearinglab._json import json_data
from bearinglab.bearing.friction import estimates_W
from bearinglab.case.roller_case import Case
from bearinglab.case.service import Service, clearances_of
from bearinglab.case.usage import Usage, usage
from bearinglab.dynamics.diagnostics import implausible_results, imprecise, unsettled, unsettled_before_event
from bearinglab.dynamics.duty import at_first_row
from bearinglab.dynamics.heat import Coupling, first_running
from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator
from bearinglab.dynamics.lubrication import temperature_rise
from bearinglab.dynamics.model import build_model
from bearinglab.dynamics.responses import orbit_type, power_by_source, responses
from bearinglab.dynamics.schedule import Schedule
from bearinglab.dynamics.transient import mean_estimates_W, run_event
from bearinglab.thermal.result import Balance

if TYPE_CHECKING:
    import xarray as xr

_JSON_FIELDS = (
    "power_by_source_W", "orbit_type", "status", "settled", "steps", "rejected_steps", "warnings", "revolutions",
    "settle_revolutions", "standard_errors_pct", "estimates_W", "oil_temperature_rise_C",
)  # fmt: skip


@dataclass(frozen=True)
class Run:
    """The result of one simulation. `responses` has a finite value for each name in RESPONSES."""

    responses: dict[str, float]
    power_by_source_W: dict[str, float]
    orbit_type: str
    steps: int
    rejected_steps: int
    settled: bool
    warnings: tuple[str, ...]
    history: "xr.Dataset | None" = None
    revolutions: float = 0.0  # that were measured
    settle_revolutions: float = 0.0
    standard_errors_pct: dict[str, float] = field(default_factory=dict)  # empty below ten revolutions
    estimates_W: dict[str, float] = field(default_factory=dict)  # the makers' formulas for the power loss
    oil_temperature_rise_C: float | None = None  # if the flow is given
    case: Case | None = field(default=None, repr=False, compare=False)
    balance: Balance | None = None  # with thermal.balance
    # The case with the clearances and the oil's temperature at which it ran.
    running_case: Case | None = field(default=None, repr=False, compare=False)
    # With an event: for each response, its worst "value" and the "time_s" of that.
    peaks: dict[str, dict[str, float]] = field(default_factory=dict)

    @property
    def status(self) -> str:
        """Either "settled" or "unsettled". A run that does not reach its end raises SimulationError."""
        return "settled" if self.settled else "unsettled"

    @property
    def inputs(self) -> Usage:
        """Which of the case's inputs were given, assumed or unused."""
        return Usage() if self.case is None else usage(self.case, "simulation", "oil_warming")

    @property
    def in_service(self) -> dict[str, Any]:
        """The JSON fields of the heat balance; without one, the running clearances if they were typed as made."""
        if self.balance:
            return self.balance.as_dict()
        if self.case and self.running_case and self.case.clearance.state == "unmounted":
            return {"running_clearances_mm": clearances_of(self.running_case)}
        return {}

    @property
    def clearance_steps_mm(self) -> dict[str, dict[str, float]]:
        """How each clearance goes from as made to running. Empty if the case knows only the running ones."""
        if self.balance:
            return self.balance.steps_mm
        return Service(self.case).steps() if self.case and self.case.clearance.as_made else {}

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab simulate --json`."""
        fields = self.responses | {name: getattr(self, name) for name in _JSON_FIELDS} | self.in_service
        if self.peaks:
            fields["peaks"] = self.peaks
        if self.case is not None:
            fields |= {"seed": self.case.simulation.seed, "given": self.case.given()} | self.inputs.as_dict()
        return json_data(fields)


def simulate(
    case: Case,
    *,
    history: bool = False,
    progress: Callable[[float, float], None] | None = None,
    cancel: Event | None = None,
) -> Run:
    """Integrate the dynamic model of a cylindrical roller bearing.

    Parameters
    ----------
    case : Case
        The bearing and how it runs. The same case always gives the same responses.
    history : bool
        Whether to keep the time history and the spectra. It does not change the responses.
    progress : callable, optional
        Called with the revolutions done, and those planned so far.
    cancel : threading.Event, optional
        Setting it stops the run.

    Returns
    -------
    Run
        Its `responses` are named as in `RESPONSES`, each with its unit. With `thermal.balance`, its `balance`
        has the temperatures, the heat flows and the running clearances. With `operation.event`, its `peaks`
        have each response's worst value and its time in s.

    Raises
    ------
    SimulationError
        If the run diverges, stalls or is cancelled, or if its heat has no balance.
    """
    first = at_first_row(case)
    heat = Coupling(first) if case.thermal.balance else None
    running = heat.running if heat else first_running(first)
    model, settings = build_model(running), case.simulation
    integrator = Integrator(
        model,
        initial_state(model, settings.seed),
        settings.tolerance,
        most_steps_per_revolution=settings.max_steps_per_revolution,
        cancel=cancel,
    )
    schedule = Schedule(case, integrator, progress, heat)
    operation = running.operation
    if operation.event:
        at_rest = operation.event.starts_at_rest(operation.inner_speed_rpm, operation.outer_speed_rpm)
        drift = unsettled_before_event(schedule.settle(at_rest))
    else:
        window, drift = schedule.run(sampled=history), unsettled(schedule)
    running, balance = (heat.running, heat.result(integrator)) if heat else (running, None)
    transient, revolutions = None, schedule.measured
    if operation.event:
        transient = run_event(running, integrator, history, schedule.progress_after_settling)
        window, values, revolutions = transient.window, transient.responses, transient.revolutions
        estimates, remarks = mean_estimates_W(running, transient), operation.event.notes
    else:
        values, estimates = responses(running, integrator.model, window), estimates_W(running)
        remarks = tuple(imprecise(case, revolutions, window.standard_errors_pct))
    rise = temperature_rise(case.lubricant, values["power_loss_W"])
    about_heat: tuple[str, ...] = ()
    if heat and balance:
        drift, about_heat = (*drift, *heat.unsettled()), balance.warnings
        rise = None if rise is None else balance.temperatures_C["oil"] - case.thermal.oil_inlet_C
    errors, sources = window.standard_errors_pct, power_by_source(window.means)
    return Run(
        responses=values,
        power_by_source_W=sources,
        orbit_type=orbit_type(model, window),
        steps=integrator.steps,
        rejected_steps=integrator.rejected_steps,
        settled=not drift,
        warnings=(
            *drift,
            *about_heat,
            *implausible_results(running, values, sources, estimates, None if heat else rise, transient),
            *remarks,
        ),
        # Loaded late: xarray takes longer to import than a short run takes.
        history=import_module("bearinglab.dynamics.history").build_history(
            case, running, schedule, transient, cancel
        )
        if history
        else None,
        revolutions=float(revolutions),
        settle_revolutions=float(schedule.settling),
        standard_errors_pct=errors,
        estimates_W=estimates,
        oil_temperature_rise_C=rise,
        case=case,
        balance=balance,
        running_case=running,
        peaks=transient.peaks if transient else {},
    )
