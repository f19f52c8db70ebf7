import os

import browser
import numpy as np
import pytest

from bearinglab.dynamics import RESPONSES, Run, Simulator
from bearinglab.report.rendering import render
from bearinglab.study import Runner, run_study


@pytest.fixture(scope="session")
def tab(tmp_path_factory):
    if os.name != "posix" or not browser.EXECUTABLE:
        pytest.skip("needs Chromium")
    with browser.launched(tmp_path_factory.mktemp("profile")) as opened:
        opened.overflow(1280, "screen")
        yield opened


@pytest.fixture
def show(tab, tmp_path):
    """Open a piece of HTML as part of a report. No script of it may fail."""

    def opened(piece):
        page = tmp_path / "piece.html"
        page.write_text(render("base.html", title="A piece").replace("<footer>", f"{piece}<footer>"), "utf-8")
        tab.open(page)
        return tab

    yield opened
    assert tab.seen("Runtime.exceptionThrown", "Log.entryAdded") == []


class TwoBasins:
    """A synthetic bearing. Its cage whirls beyond a pocket clearance of 0.42 mm, where the responses jump."""

    def __init__(self, slip_pct=1.0):
        self.slip_pct = slip_pct

    def truth(self, guide, pocket):
        off = 10 * np.log(guide / 0.2) ** 2
        impact, power = (
            (120 * pocket, 108 + 10 * pocket) if pocket > 0.42 else (400 * pocket, 125 + 40 * pocket)
        )
        return {"impact_force_N": impact + off, "power_loss_W": power, "cage_slip_pct": self.slip_pct}

    def __call__(self, case, *, history=False, cancel=None):
        random = np.random.default_rng(case.simulation.seed)
        guide, pocket = case.clearance.guide_mm, case.clearance.pocket_mm
        found = {name: value * random.normal(1, 0.005) for name, value in self.truth(guide, pocket).items()}
        responses = dict.fromkeys(RESPONSES, 10.0) | found
        motion = "forward whirl" if pocket > 0.42 else "stationary"
        return Run(responses, {}, motion, steps=1, rejected_steps=0, settled=True, warnings=(), history=None)

    def runner(self):
        return Runner(simulator=Simulator(self, "1"))

    def study(self, case, **keys):
        quick = {
            "minimize": ["impact_force_N", "power_loss_W"],
            "compare": {},
            "uncertain": {},
            "replicates": 1,
        }
        return run_study(
            case.with_values({f"study.{k}": v for k, v in (quick | keys).items()}), self.runner()
        )


@pytest.fixture(scope="session")
def two_basins():
    return TwoBasins


@pytest.fixture(scope="session")
def mapped(chen):
    """A study of all three clearances, with a design on each side of the jump."""
    return TwoBasins().study(chen, refinement_runs=90)
