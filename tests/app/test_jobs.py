"""Long work: its progress, cancelling, resuming and results. The jobs are real commands with a synthetic solver."""

import json
import shlex
import sys

import bowl
import pytest
import tomli_w
import typer

from bearinglab import Simulator
from bearinglab.app.actions import ACTIONS, Task
from bearinglab.app.folder import Folder
from bearinglab.app.jobs import Progress
from bearinglab.app.results import Results
from bearinglab.cli import app as commands
from bearinglab.cli.app import launcher
from bearinglab.schema import with_keys

# Each process makes only as many runs as the file `allowed` says, and then waits.
SOLVER = """
import functools, itertools, pathlib, time, bearinglab.cli, bowl as known
from bearinglab import Simulator
calls = itertools.count(1)
def bowl(case):
    number = next(calls)
    while number > int(pathlib.Path('allowed').read_text() or 0):
        time.sleep(0.1)
    return known.bowl(case)
bearinglab.cli.main = functools.partial(bearinglab.cli.main, simulator=Simulator(bowl, '1', ['impact_force_N']))
"""
STAGE = "document.querySelector('[data-state=running] .stage')?.textContent"


def state(name):
    return f"document.querySelector('article')?.dataset.state == '{name}'"


def test_a_study_is_cancelled_resumed_and_finished_after_a_restart(
    serve, tab, cli, shown, chen, tmp_path, monkeypatch
):
    *python, code = launcher()
    command = [*python, code.replace("from bearinglab", f"exec({SOLVER!r}); from bearinglab")]
    keys = bowl.SHORT | bowl.QUICK | {"study.minimize": ["impact_force_N"]}
    keys["study.factors"] = {"clearance.guide_mm": [0.1, 0.2]}
    (case := tmp_path / "a.toml").write_text(text := tomli_w.dumps(with_keys(chen.given(), keys)))
    (allowed := tmp_path / "allowed").write_text("2")
    with serve(tmp_path, command) as app:
        tab.open(app.page("case/a.toml"))
        tab.click("[data-action=study]")
        tab.until(f"{STAGE}?.includes(': 2 of ')")
        assert tab.value("document.querySelector('progress').value") > 0
        tab.click("[data-post=cancel] button")
        tab.until(state("cancelled"))
        tab.click("[data-post=resume] button")
        tab.until(state("running"))
        address = tab.value("location.href")
        tab.open("about:blank")
        case.write_text(text.replace("radial_load_N = 1300", "radial_load_N = 900"))
        tab.open(address)
        tab.until(f"{STAGE}?.includes(': 4 of ')")
    allowed.write_text("1000")
    with serve(tmp_path, command) as app:
        tab.open(app.page("results"))
        tab.until(state("done"))
        assert "operation.radial_load_N: 1300 → 900" in tab.text(".changed")
        first = json.loads((tmp_path / "results" / "a-study-1" / "result.json").read_text())
        assert first["runs"]["reused"] >= 4

        monkeypatch.chdir(tmp_path)
        cli.simulator = Simulator(bowl.bowl, "1", ["impact_force_N"])
        printed = cli(*shlex.split(tab.text("#command code"))[1:], "--json").json
        assert printed["runs"]["reused"] == printed["runs"]["total"] and shown(printed) >= 4
        assert tab.text(".answer").replace("\xa0", " ").split("\n")[0] in printed["answer"]
        draw = tab.value("document.querySelector('[name=design][value=optimum]').dataset.command")
        assert draw == "bearinglab tolerance results/a-study-1 --out results/a-drawing-1 --design optimum"
        case.write_text(f"# Only a comment is new.\n{text}")
        tab.open(app.page("results"))
        assert not tab.value("document.querySelector('.changed')")
        (tmp_path / "results" / "a-study-1" / "task.json").unlink()
        tab.open(app.page("results"))
        assert "From the command line" in tab.text("h2") and shown(printed) >= 4


@pytest.mark.parametrize("action", ACTIONS)
def test_each_action_is_a_command_line_that_parses(action):
    flags = [(flag, "1") for flag in ACTIONS[action].flags]
    name, *words = Task(action=action, case="-a.toml", file="b c.csv", study="s", flags=flags).words("out")
    parsed = typer.main.get_command(commands).commands[name].make_context(name, words).params
    assert str(parsed["out"]).startswith("out")


def test_time_left_follows_the_pace_of_new_runs():
    progress = Progress()
    for now, line in enumerate(
        ["Starting after 1 s", "note: slow", "Map: 100 runs", "", "Map: 60 of 100 runs after 2 s"]
    ):
        progress.hear(line, now)
    assert "left" not in progress.as_dict()["text"]
    progress.hear("Map: 70 of 100 runs after 54 s", 54)
    assert progress.as_dict()["text"].startswith("Map: 70 of 100, about 2 min left")
    progress.hear("Simulating revolutions: 3 of 40 after 9 s", 55)
    assert progress.as_dict()["text"].startswith("Simulating revolutions: 3 of 40. ")
    assert progress.messages == ["note: slow"]


def test_a_failed_command_shows_its_error(app, tab):
    (app.root / "a.csv").write_text("name,nominal\n")
    app.ask("start", {"action": "chain", "file": "a.csv", "flags": [["limits", "2:1"]]})
    tab.open(app.page("results"))
    tab.until(state("failed"))
    assert "must be below the second" in tab.text("article .warning")


def test_a_job_takes_its_event_along_and_is_marked_when_that_changes(tmp_path):
    (tmp_path / "a.toml").write_text("[bearing]\n[operation]\nevent = 'stop.csv'\n")
    (tmp_path / "stop.csv").write_text("as it was")
    results = Results(Folder(tmp_path), [sys.executable, "-S", "-c", "pass"])
    first = results.start(task := Task(action="simulation", case="a.toml"))
    assert first.file("inputs/stop.csv").read_text() == "as it was" and results.place_of(task) == first.name
    results.close()
    (tmp_path / "stop.csv").write_text("as it is!")
    assert results.listed()[0].changes == ["stop.csv has changed"] and results.place_of(task) != first.name
