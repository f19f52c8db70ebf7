"""The integrator: the kernel's time loop, driven in short pieces that can be watched and stopped."""

import math
from dataclasses import replace
from threading import Event

import numpy as np

from bearinglab.dynamics.kernel.arrays import (
    HELD_PROBES,
    INTEGRALS,
    OUTPUTS,
    Array,
    Body,
    Out,
    Parameters,
    Probe,
    Roller,
    roller_rows,
)
from bearinglab.dynamics.kernel.equations import derivatives
from bearinglab.dynamics.kernel.loop import Clock, Workspace, advance
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.kernel.stepper import STAGES
from bearinglab.dynamics.model import Model
from bearinglab.dynamics.states import error_limits
from bearinglab.errors import ComputationError

# Slice evaluations between two looks at Ctrl-C: a few hundredths of a second.
_WORK_PER_PIECE = 500_000
# A change of the model closes no gap by more than this at once, in m, unless that takes too many stages.
_GAP_STEP, _MOST_STAGES = 2e-7, 40


class SimulationError(ComputationError):
    """A run ended early. `details["status"]` is "diverged", "stalled" or "cancelled".

    In a heat balance it may also be "runaway", "overheated" or "seized".
    """


def output_count(model: Model) -> int:
    return OUTPUTS + len(Probe) * model.p.rollers


def evaluate(model: Model, t: float, y: Array) -> tuple[Array, Array]:
    """The rates of the states, and the outputs."""
    dy, out = np.empty(model.states), np.empty(output_count(model))
    derivatives(float(t), y, *model.constants, dy, out)
    return dy, out


class Integrator:
    """The states of a model, from a start on."""

    def __init__(
        self,
        model: Model,
        start: Array,
        tolerance: float = 1.0,
        *,
        time: float = 0.0,
        most_steps_per_revolution: float = np.inf,
        cancel: Event | None = None,
    ) -> None:
        self.model, self._most_steps, self._cancel = model, most_steps_per_revolution, cancel
        self._tolerance = tolerance
        states, outputs = model.states, output_count(model)
        self.work = Workspace(
            clock=np.zeros(len(Clock)),
            y=start.copy(),
            limits=model.error_limits(tolerance),
            new=np.zeros(states),
            k=np.zeros((STAGES, states)),
            out=np.zeros((STAGES, outputs)),
            between=np.zeros(states + outputs),
            between_rates=np.zeros(states),
            integrals=np.zeros(INTEGRALS),
            extremes=np.zeros(len(Extreme)),
            moments=np.zeros(len(Extreme)),
            samples=np.zeros((0, states + outputs)),
            peaks=np.zeros((0, HELD_PROBES * model.p.rollers)),
        )
        self.work.clock[[Clock.TIME, Clock.STEP, Clock.LAST_ERROR]] = time, 1e-7, 1.0
        # Called before `advance` is loaded, which then shares this machine code. Its own copy rounds differently,
        # so a run from the cache would not repeat the run that compiled it.
        self.work.k[0], self.work.out[0] = evaluate(model, time, self.work.y)

    @property
    def time(self) -> float:
        return float(self.work.clock[Clock.TIME])

    @property
    def steps(self) -> int:
        return int(self.work.clock[Clock.ACCEPTED])

    @property
    def rejected_steps(self) -> int:
        return int(self.work.clock[Clock.REJECTED])

    @property
    def attempts(self) -> int:
        return self.steps + self.rejected_steps

    @property
    def energy(self) -> float:
        """Kinetic and elastic."""
        return self.model.kinetic_energy(self.work.y) + float(self.work.out[0, Out.STORED_ENERGY])

    def start_sampling(self, spacing: float, most: int) -> None:
        """Sample from now on, in the middle of each `spacing`, and keep the last `most` samples."""
        self.work.clock[[Clock.SAMPLES_TAKEN, Clock.FIRST_SAMPLE, Clock.SAMPLE_SPACING]] = (
            0,
            self.time + spacing / 2,
            spacing,
        )
        # One more, in which the peaks gather for the next sample.
        self.work = self.work._replace(
            samples=np.zeros((most + 1, self.work.samples.shape[1])),
            peaks=np.zeros((most + 1, self.work.peaks.shape[1])),
        )

    def samples(self) -> tuple[Array, Array, Array]:
        """Their times, their states and outputs, and the peaks of the held probes before each."""
        clock, room = self.work.clock, len(self.work.samples)
        taken = int(clock[Clock.SAMPLES_TAKEN])
        kept = np.arange(max(taken - room + 1, 0), taken)
        times = clock[Clock.FIRST_SAMPLE] + kept * clock[Clock.SAMPLE_SPACING]
        return times, self.work.samples[kept % room], self.work.peaks[kept % room]

    def advance(self, until: float) -> None:
        """Move on to the time `until`, or raise SimulationError."""
        p = self.model.p
        piece = max(_WORK_PER_PIECE // (p.rollers * (p.slices + 8)), 1)
        began, tried = self.time, self.attempts
        allowed = self._most_steps * max((until - began) / self.model.period, 1.0)
        while self.time < until:
            if self._cancel is not None and self._cancel.is_set():
                raise self._failure("cancelled", "it was asked to stop.")
            advance(until, piece, *self.model.constants, self.work)
            self._check_sound()
            if self.attempts - tried > allowed:
                raise self._failure(
                    "stalled",
                    f"it needs more than {self._most_steps:g} steps for a revolution, of "
                    f"{self.work.clock[Clock.STEP]:.1e} s each. Slow rings, thick oil and light cages need many: "
                    "raise simulation.max_steps_per_revolution and lower simulation.revolutions, "
                    "or raise operation.inner_speed_rpm or simulation.tolerance.",
                )

    def follow(self, until: float) -> Parameters:
        """Move on with the constants that suit the speeds and loads on the way, and return those."""
        tuned, nominal = self.model.tuned(self.time, until), self.model.p
        self.work.limits[:] = error_limits(tuned, self._tolerance)
        # The nominal speeds stay, as they define a revolution.
        p = tuned._replace(inner_speed=nominal.inner_speed, outer_speed=nominal.outer_speed)
        self._switch_to(replace(self.model, p=p))
        self.advance(until)
        return tuned

    def advance_into(self, model: Model, until: float) -> None:
        """Move on while the constants change to those of `model`. In stages, as a jump would be a blow."""
        old, new, began = self.model.p, model.p, self.time
        gaps = (
            abs(getattr(new, gap) - getattr(old, gap)) for gap in ("raceway_gap", "land_gap", "pocket_gap")
        )
        stages = min(math.floor(max(gaps) / _GAP_STEP) + 1, _MOST_STAGES)
        self.work.limits[:] = model.error_limits(self._tolerance)
        for share in np.linspace(0, 1, stages + 1)[1:].tolist():
            between = [b if a == b else b + (1 - share) * (a - b) for a, b in zip(old, new, strict=True)]
            self._switch_to(replace(model, p=Parameters._make(between)))
            self.advance(began + share * (until - began))

    def fork(self) -> "Integrator":
        """Another that goes on from here, and leaves this one as it is."""
        return Integrator(
            self.model,
            self.work.y,
            self._tolerance,
            time=self.time,
            most_steps_per_revolution=self._most_steps,
            cancel=self._cancel,
        )

    def _switch_to(self, model: Model) -> None:
        self.model = model
        self.work.k[0], self.work.out[0] = evaluate(model, self.time, self.work.y)

    def _check_sound(self) -> None:
        p, y = self.model.p, self.work.y
        rollers = roller_rows(y, p.rollers)
        room = 2 * abs(p.raceway_gap) + 0.1 * p.roller_radius
        # Written so that a NaN fails each test.
        if not (abs(rollers[Roller.RADIAL]).max() < room and abs(y[: Body.RING_VX]).max() < 2 * room):
            reason = "a roller is crushed into a raceway. Lower operation.radial_load_N or the speeds"
        elif not abs(rollers[Roller.TILT : Roller.SKEW + 1]).max() < 0.3:
            keys = "operation.axial_load_N" if p.axial else "clearance.end_mm"
            reason = f"a roller has turned over. Lower {keys} or clearance.pocket_mm"
        elif not abs(rollers[Roller.LEAD]).max() < 0.8:
            reason = "a roller has left its pocket. Lower clearance.pocket_mm or cage.unbalance_g_mm"
        elif not self.work.clock[Clock.STEP] > 1e-14 * max(self.time, 1.0):
            reason = "the step has shrunk to nothing. Check the sizes, masses and oil"
        else:
            return
        raise self._failure("diverged", f"{reason}; if those are right, lower simulation.tolerance.")

    def _failure(self, status: str, reason: str) -> SimulationError:
        revolutions = self.time / self.model.period
        verb = "was cancelled" if status == "cancelled" else status
        return SimulationError(
            f"The simulation {verb} after {revolutions:.3g} revolutions: {reason}",
            status=status,
            steps=self.steps,
        )
