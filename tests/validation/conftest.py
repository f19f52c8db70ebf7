import numpy as np
import pytest

from bearinglab.dynamics import Run, SimulationError, Simulator
from bearinglab.study import Runner
from bearinglab.validation import calibrate, validate


class ToyBearing:
    """A closed form in place of the dynamics, so that the statistics around it can be tested by the hundred.

    The cage rolls until drag, which grows with oil and speed, exceeds traction. Only power tells the two apart.
    """

    def __init__(self):
        self.settled = True
        self.fails = lambda case: False
        self.simulator = Simulator(self, "1", ["cage_speed_rpm", "power_loss_W"])

    def validate(self, *arguments):
        return validate(*arguments, runner=Runner(simulator=self.simulator))

    def calibrate(self, *arguments, workers=None):
        return calibrate(*arguments, runner=Runner(workers=workers, simulator=self.simulator))

    def __call__(self, case):
        if self.fails(case):
            raise SimulationError("It diverged.", status="diverged")
        rolling = case.operation.inner_speed_rpm * (1 - 9 / 43.5) / 2
        oil, grip = case.lubricant.oil_fraction / 0.01, case.lubricant.traction_factor
        limit = 4000 * (grip / oil) ** 0.15 * (case.operation.radial_load_N / 60) ** 0.5
        scatter = np.random.default_rng(case.simulation.seed).normal(1, 0.002)
        speed = np.sign(rolling) * min(abs(rolling), limit * scatter)
        responses = {"cage_speed_rpm": speed, "power_loss_W": abs(rolling) / 50 * oil**0.3 * scatter}
        warnings = () if self.settled else ("The cage has not settled.",)
        return Run(
            responses=responses, power_by_source_W={}, orbit_type="", steps=1, rejected_steps=0,
            settled=self.settled, warnings=warnings,
        )  # fmt: skip


@pytest.fixture
def toy(cli):
    bearing = ToyBearing()
    cli.simulator = bearing.simulator
    return bearing


@pytest.fixture
def run_validate(cli, examples, tmp_path, monkeypatch):
    """Run `validate` on Chen's bearing and a table given as text, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(table, *flags):
        (tmp_path / "rig.csv").write_text(table, encoding="utf-8")
        return cli("validate", examples / "chen2022.toml", "rig.csv", *flags)

    return run
