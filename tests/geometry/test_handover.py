"""A roller design's case file, as written, in the commands that follow."""

import math

import geometry_reference as reference
import pytest

from bearinglab.optimize.geometry import geometry_problem, optimize_geometry
from bearinglab.study.plan import make_plan

SHORT = ("--set", "simulation.settle_revolutions=1", "--set", "simulation.revolutions=1")
SMALL, LARGE = (3, 10, 4), (200, 360, 58)


@pytest.fixture
def case_of(cli, undrawn, tmp_path):
    def write(size):
        design = tmp_path / "design.toml"
        keys = "[envelope]\nbore_mm = {}\nouter_diameter_mm = {}\nwidth_mm = {}\n[search]\ngenerations = 1\n"
        design.write_text(keys.format(*size))
        assert cli("geometry", design, "--out", tmp_path).code == 0
        return tmp_path / "case.toml"

    return write


@pytest.mark.parametrize("size", [(1, 2, 0.5), (20, 32, 40), (1000, 1420, 308)])
def test_simulate_runs_it(cli, case_of, size):
    result = cli("simulate", case_of(size), "--json", *SHORT).json
    assert abs(result["energy_residual_pct"]) < 1
    assert abs(result["cage_slip_pct"]) < 20


@pytest.mark.parametrize("size", [SMALL, LARGE])
def test_study_runs_it(cli, case_of, tmp_path, size):
    few = ("simulation.slices=1", "study.replicates=1", "study.refinement_runs=0", "study.compare={}")
    flags = ("--out", tmp_path / "study", "--workers", 1, "--json", *SHORT, *(f"--set={key}" for key in few))
    result = cli("study", case_of(size), *flags).json
    assert result["runs"]["failed"] == 0
    assert math.isfinite(result["optimum"]["confirmed"]["power_loss_W"]["mean"])


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_every_count_leaves_room_for_a_study_of_its_clearances(seed):
    spec = reference.random_spec(seed, "cylindrical_roller") | {"search": {"generations": 1}}
    result = optimize_geometry(geometry_problem(spec))
    for design in (result.by_count[0], result.choice, result.by_count[-1]):
        low, high = make_plan(result.case(design))[0].factors["clearance.pocket_mm"]
        assert 0 < low < high < design["gap_mm"]
