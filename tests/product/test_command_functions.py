"""A command's JSON is the `as_dict()` of one public function, called with plain Python values."""

import json
import math

import pytest

from bearinglab import ComputationError, InputError, commands
from bearinglab.doe import Factor
from bearinglab.files import load_geometry_problem, save_fits
from bearinglab.optimize.geometry import optimize_geometry
from bearinglab.validation import TraceLayout, checks

TRIALS = "synthetic-cage-trials.csv"
FACTORS, RESPONSES = ["speed", "oil_l_min", "cage"], ["temperature", "slip_pct"]
QUICK = ["search.polish=false", "search.generations=6"]
CALLS = {
    "design --factor a=1:2 --factor b=x,y --kind factorial --replicates 2 --seed 3": lambda: (
        commands.make_run_sheet(
            [Factor("a", 1, 2), Factor.categorical("b", ["x", "y"])], "factorial", replicates=2, seed=3
        )
    ),
    f"fit {TRIALS} --factors speed,oil_l_min,cage --responses temperature,slip_pct --model linear "
    "--terms slip_pct=speed,speed^2 --log temperature --levels speed=7000:9000": lambda: commands.fit_table(
        TRIALS,
        FACTORS,
        RESPONSES,
        model="linear",
        terms={"slip_pct": ["speed", "speed^2"]},
        log=["temperature"],
        levels={"speed": (7000, 9000)},
    ),
    f"optimize {TRIALS} --factors speed,oil_l_min,cage --minimize temperature,slip_pct --weight slip_pct=2 "
    "--bounds speed=7000:9000,cage=brass --population 20 --generations 4": lambda: commands.optimize_table(
        TRIALS,
        FACTORS,
        minimize=RESPONSES,
        weights={"slip_pct": 2},
        bounds={"speed": (7000, 9000), "cage": "brass"},
        population=20,
        generations=4,
    ),
    "chain axial-chain.csv --limits 0.004in: --samples 500": lambda: commands.evaluate_chain(
        "axial-chain.csv", (0.004, math.inf), limits_unit="in", samples=500
    ),
    "chain axial-chain.csv --limits 0.1:0.5 --allocate cost --samples 500": lambda: commands.evaluate_chain(
        "axial-chain.csv", (0.1, 0.5), allocate="cost", samples=500
    ),
    "cage-speed synthetic-marker-track.csv --rate 2000": lambda: commands.measure_recording(
        "synthetic-marker-track.csv", TraceLayout(rate_Hz=2000)
    ),
    "cage-speed synthetic-vibration.csv --vibration synthetic-rig.toml": lambda: commands.measure_recording(
        "synthetic-vibration.csv", vibration="synthetic-rig.toml"
    ),
    f"geometry NU202 --set {QUICK[0]} --set {QUICK[1]}": lambda: optimize_geometry(
        load_geometry_problem("NU202", QUICK)
    ),
    "example": commands.get_examples,
    "schema ball": lambda: commands.file_schema("ball"),
    "schema ball --keys": lambda: commands.file_schema("ball", keys=True),
}


@pytest.fixture(autouse=True)
def among_the_examples(examples, monkeypatch):
    monkeypatch.chdir(examples)


def assert_same(outcome, result):
    assert outcome.code == 0, outcome.err
    printed = {key: value for key, value in outcome.json.items() if key != "files"}
    assert result.as_dict() == printed
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False)) == printed


@pytest.mark.parametrize("line", CALLS, ids=lambda line: line.split()[0])
def test_a_function_gives_its_commands_json(cli, line):
    assert_same(cli(*line.split(), "--json"), CALLS[line]())


def test_predict_points_gives_its_commands_json(cli, tmp_path):
    surfaces = commands.fit_table(TRIALS, FACTORS, RESPONSES).surfaces
    save_fits(tmp_path / "fit.json", surfaces)
    outcome = cli("predict", tmp_path / "fit.json", "--at", "speed=20000,oil_l_min=1,cage=brass", "--json")
    point = {"speed": 20000, "oil_l_min": 1, "cage": "brass"}
    assert_same(outcome, commands.predict_points(tmp_path / "fit.json", [point]))
    with pytest.raises(InputError, match="needs a value for cage"):
        commands.predict_points(surfaces, [{"speed": 8000, "oil_l_min": 1}])


def test_verify_gives_its_commands_json(cli, monkeypatch):
    monkeypatch.setattr(checks, "_GROUPS", [checks.geometry_papers.panda])
    assert_same(cli("verify", "--json"), checks.verify())


def test_a_written_example_gives_its_commands_json(cli, tmp_path):
    outcome = cli("example", "axial-chain", "--out", tmp_path, "--json")
    (tmp_path / "axial-chain.csv").unlink()
    assert_same(outcome, commands.get_examples("axial-chain", tmp_path))


def test_fitted_surfaces_refuse_the_options_of_a_fit():
    surfaces = commands.fit_table(TRIALS, FACTORS, RESPONSES).surfaces
    with pytest.raises(InputError, match="already fitted, so leave out --log"):
        commands.optimize_table(surfaces, minimize=["slip_pct"], log=["slip_pct"])


def test_a_chain_that_cannot_close_keeps_its_warnings(cli, tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("name,direction,nominal_in,tolerance_in\nbore,+,2,0.004\nsleeve,-,1.98,0.001\n")
    with pytest.raises(ComputationError) as stop:
        commands.evaluate_chain(path, (0.01, 0.03), solve="sleeve")
    assert "write 0.01in:0.03in" in stop.value.__notes__[0]
    assert "write 0.01in:0.03in" in cli("chain", path, "--limits", "0.01:0.03", "--solve", "sleeve").err
