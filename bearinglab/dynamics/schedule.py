"""The schedule of a run: it settles, and is then measured, each for a given length or for as long as it needs."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.duty import SPEEDS, event_rows
from bearinglab.dynamics.heat import Coupling, first_running
from bearinglab.dynamics.integrator import Integrator
from bearinglab.dynamics.kernel.arrays import INTEGRALS, LOSSES, Array, Duty, Out
from bearinglab.dynamics.kernel.monitor import Extreme
from bearinglab.dynamics.mass_scaling import fastest_mode
from bearinglab.dynamics.model import Model, build_model
from bearinglab.dynamics.responses import Window, cage_slip_pct, ring_speeds, scatter
from bearinglab.dynamics.settling import Trend, revolutions_to_settle

BLOCK_REVOLUTIONS = 5
_LEAST_SPANS = 9
_LEAST_SETTLING, _LEAST_BLOCKS = 10, 6
# Of a heat balance: the passes at one time, and the windows that may be given up as it moved.
_MOST_PASSES, _MOST_REPEATS = 8, 2
SAMPLES_PER_REVOLUTION, _MOST_SAMPLES, _MOST_SAMPLED_VALUES = 128, 32768, 10_000_000


class Caps(NamedTuple):
    """On the lengths that are not given. `steps` holds for settling and for measuring, each."""

    settling: float
    window: float
    steps: float


def caps_for(precision_pct: float) -> Caps:
    """A rough run is never a long one, and a fine one may be."""
    fineness = 2 / precision_pct
    blocks = min(max(round(200 * fineness**2), _LEAST_BLOCKS), 4000)
    return Caps(2000 * min(fineness, 1), BLOCK_REVOLUTIONS * blocks, 1e6 * min(max(fineness, 1) ** 2, 20))


def standard_errors_pct(peaks: Array, integrals: Array) -> dict[str, float]:
    """Of the three main responses, by the jackknife over blocks: a peak force and a row of means for each."""
    count = len(peaks)
    if count < 2:
        return {}
    rest = (integrals.sum(axis=0) - integrals) / (count - 1)
    without_each = {
        "impact_force_N": (peaks.sum() - peaks) / (count - 1),
        "whirl_deviation_ratio": np.array(
            [scatter(row[Out.CENTRE_SPEED], row[Out.CENTRE_SPEED_SQUARED]) for row in rest]
        ),
        "power_loss_W": rest[:, : len(LOSSES)].sum(axis=1),
    }
    return {
        name: float(100 * math.sqrt(count - 1) * values.std() / max(abs(values.mean()), 1e-300))
        for name, values in without_each.items()
    }


def blocks_needed(blocks: int, error_pct: float, precision_pct: float) -> int:
    """How many blocks to have at the next look. Few looks keep the choice to stop from favouring lucky runs."""
    if error_pct <= precision_pct:
        return blocks
    return math.ceil(blocks * min(max((error_pct / precision_pct) ** 2, 1.25), 2))


def start_sampling(integrator: Integrator, revolutions: float) -> None:
    """For a window of at most this length, of whose end as much is kept as bounded memory holds."""
    spacing = min(1 / SAMPLES_PER_REVOLUTION, revolutions / 64)
    most = min(
        _MOST_SAMPLES,
        _MOST_SAMPLED_VALUES // integrator.work.samples.shape[1],
        math.ceil(revolutions / spacing),
    )
    integrator.start_sampling(spacing * integrator.model.period, most)


class Schedule:
    """Drives an integrator through a run. `progress` gets the revolutions done, and those planned so far."""

    def __init__(
        self,
        case: Case,
        integrator: Integrator,
        progress: Callable[[float, float], None] | None,
        heat: Coupling | None = None,
    ) -> None:
        self.integrator, self.trend = integrator, Trend()
        self.settling = self.measured = 0.0
        self._heat = heat
        self._settings, self._progress = case.simulation, progress
        self._given_settling, self._given_window = case.simulation.given_lengths
        # In revolutions. An event sets the speeds itself.
        self.ramp = 0.0 if case.operation.event else case.operation.run_up_s / integrator.model.period
        self._ramping = self.ramp > 0
        self._caps, self._planned = caps_for(case.simulation.precision_pct), 0.0

    def run(self, sampled: bool) -> Window:
        """Settle and measure. A window in which the cage still drifts counts as settling, unless that was given.

        So does one whose losses move the heat balance.
        """
        repeats = 0
        if not self.ramp:
            self._balance()
        self._settle(
            _LEAST_SETTLING + math.ceil(self.ramp) if self._given_settling is None else self._given_settling
        )
        while True:
            while self._may_settle_on() and self.settling_needed(self.settling / 2):
                self._settle(math.ceil(1.25 * self.settling))
            self._balance()
            window = self._measure(sampled)
            if self._heat and not self._heat.accepts(window.means) and repeats < _MOST_REPEATS:
                repeats += 1
            elif not (self._may_settle_on() and self.settling_needed(self.settling)):
                return window
            self.settling, self.measured = self.settling + self.measured, 0.0

    def settle(self, at_rest: bool) -> float | None:
        """Before an event. Returns None if the cage has settled, and otherwise about how long it must."""
        if at_rest:
            self._planned = self.settling = (
                _LEAST_SETTLING if self._given_settling is None else self._given_settling
            )
            if self.settling:
                self.integrator.follow(self.settling * self.integrator.model.period)
            return None
        if self._given_settling is not None:
            self._balance()
            self._settle(self._given_settling)
            self._balance()
            return self.settling_needed(self.settling / 2)
        # A slow drift shows only over a window, so the shortest is run and given up.
        self._given_window, self._caps = None, self._caps._replace(window=_LEAST_BLOCKS * BLOCK_REVOLUTIONS)
        self.run(sampled=False)
        needed = self.settling_needed(self.settling)
        self.settling, self.measured = self.settling + self.measured, 0.0
        return needed

    def progress_after_settling(self, done: float, planned: float) -> None:
        if self._progress:
            self._progress(self.settling + done, self.settling + planned)

    def settling_needed(self, since: float) -> float | None:
        """None if the cage has not drifted since that revolution; otherwise about how long it must settle."""
        revolutions, slip = self.slip()
        # In a very long run the whole window may lie within a few merged spans.
        first = min(int(np.searchsorted(revolutions, since)), len(slip) - _LEAST_SPANS)
        return revolutions_to_settle(revolutions, slip, first) if first >= 0 else None

    def slip(self) -> tuple[Array, Array]:
        """The middle of each span in revolutions, and the cage's slip in it."""
        times, means = self.trend.means()
        return times / self.integrator.model.period, cage_slip_pct(self.integrator.model.p, means.T)

    def _may_settle_on(self) -> bool:
        return (
            self._given_settling is None
            and self.settling < self._caps.settling + self.ramp
            and self.integrator.attempts < self._caps.steps
        )

    def _balance(self) -> None:
        """Measure the losses and move to the temperatures that they give, until those stay put."""
        if self._heat is None:
            return
        span = self._heat.span
        for _ in range(_MOST_PASSES):
            self._planned = max(self._planned, self.settling + 3 * span + (self._given_window or 30))
            self.settling += 2 * span
            model = self._heat.next_model(
                self._advance(self.settling) / (2 * span * self.integrator.model.period)
            )
            if model is None:
                return
            self.settling += span
            self._advance(self.settling, model)

    def _advance(self, until: float, into: Model | None = None) -> Array:
        """Move on to that revolution, and perhaps into another model. Returns the integrals over the span."""
        integrator = self.integrator
        integrator.work.integrals[:] = 0
        if into is not None:
            integrator.advance_into(into, until * integrator.model.period)
        elif self._ramping:  # The first span after a run-up restores the nominal constants.
            self._ramping = integrator.time < self.ramp * integrator.model.period
            integrator.follow(until * integrator.model.period)
        else:
            integrator.advance(until * integrator.model.period)
        self.trend.add(integrator.time, integrator.work.integrals)
        if self._progress:
            self._progress(until, self._planned)
        return integrator.work.integrals

    def _settle(self, until: float) -> None:
        self._planned = until + (self._given_window or _LEAST_BLOCKS * BLOCK_REVOLUTIONS)
        while self.settling < until and (self._given_settling is not None or self._may_settle_on()):
            self.settling = min(self.settling + 1, until)
            self._advance(self.settling)

    def _measure(self, sampled: bool) -> Window:
        integrator, given = self.integrator, self._given_window
        if sampled:
            start_sampling(integrator, given or self._caps.window)
        extremes, began, energy, attempts = (
            integrator.work.extremes,
            integrator.time,
            integrator.energy,
            integrator.attempts,
        )
        extremes[:] = 0
        length, span = (
            given or _LEAST_BLOCKS * BLOCK_REVOLUTIONS,
            1 / math.ceil(_LEAST_SPANS / given) if given else 1,
        )
        peaks, smears, blocks = [], [], [np.zeros(INTEGRALS)]
        spans, largest = 0, 0.0
        while self.measured < length - 1e-9:
            spans += 1
            self.measured, self._planned = min(spans * span, length), self.settling + length
            blocks[-1] += self._advance(self.settling + self.measured)
            largest = max(largest, extremes[Extreme.POCKET_FORCE])
            if self.measured + 1e-9 < len(blocks) * BLOCK_REVOLUTIONS:
                continue
            peaks.append(extremes[Extreme.POCKET_FORCE])
            smears.append(extremes[Extreme.SMEARING])
            blocks.append(np.zeros(INTEGRALS))
            extremes[[Extreme.POCKET_FORCE, Extreme.SMEARING]] = 0
            if given is None and integrator.attempts - attempts > self._caps.steps:
                break
            if given is None and self.measured == length:
                error = max(self._errors(peaks, blocks).values())
                needed = blocks_needed(len(peaks), error, self._settings.precision_pct)
                length = min(BLOCK_REVOLUTIONS * needed, self._caps.window)
        duration = integrator.time - began
        means = np.sum(blocks, axis=0) / duration
        return Window(
            duration=duration,
            means=means,
            extremes=extremes.copy(),
            energy_gain=integrator.energy - energy,
            impact_force=float(np.mean(peaks)) if peaks else largest,
            max_impact_force=largest,
            smearing=float(np.mean(smears) if smears else extremes[Extreme.SMEARING]),
            speeds=ring_speeds(means),
            standard_errors_pct=self._errors(peaks, blocks),
        )

    def _errors(self, peaks: list[float], blocks: list[Array]) -> dict[str, float]:
        return standard_errors_pct(
            np.array(peaks), np.array(blocks[:-1]) / (BLOCK_REVOLUTIONS * self.integrator.model.period)
        )


def expected_seconds(case: Case) -> float:
    """Roughly how long one run takes on one core, before it is made."""
    model, (settling, window) = build_model(first_running(case)), case.simulation.given_lengths
    per_revolution = max(model.period * fastest_mode(model.p) / 2.4, 200)
    most = caps_for(case.simulation.precision_pct).steps
    usual_window = max(400 / case.simulation.precision_pct**2, _LEAST_BLOCKS * BLOCK_REVOLUTIONS)
    steps = 0.0
    if case.operation.event:
        rows, window = (
            event_rows(case.operation),
            0 if settling is not None else _LEAST_BLOCKS * BLOCK_REVOLUTIONS,
        )
        per_second = max(fastest_mode(model.p) / 2.4, 200 * np.abs(rows[:, SPEEDS]).max() / (2 * math.pi))
        steps = float(np.ptp(rows[:, Duty.TIME]) * per_second)
    steps += sum(
        min(usual * per_revolution, most) if given is None else given * per_revolution
        for given, usual in ((settling, _LEAST_SETTLING), (window, usual_window))
    )
    return steps * (2e-6 + 5e-8 * model.p.rollers * (model.p.slices + 8))
