"""The real model through the command line: whole, killed, interrupted, and on a Dask cluster."""

import json
import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest
import xarray as xr

from bearinglab import ComputationError
from bearinglab.dynamics import simulate
from bearinglab.study import Runner, open_study, run_study, run_sweep, save_study

PLAN = {"study.replicates": 1, "study.refinement_runs": 50, "study.uncertain_samples": 8}
TABLES = ("runs.csv", "front.csv", "surfaces.json")


@pytest.fixture(scope="module")
def local(short, tmp_path_factory):
    """The folder of the study when one thread runs it without a break."""
    folder = tmp_path_factory.mktemp("local")
    save_study(run_study(short.with_values(PLAN), Runner(workers=1)), folder)
    return folder


@pytest.fixture
def command(examples, short_flags, tmp_path):
    plan = [f"--set={key}={value}" for key, value in PLAN.items()]
    return ["study", examples / "chen2022.toml", "--out", tmp_path / "out", *short_flags, *plan]


def stored(folder):
    return len(list(folder.glob(".bearinglab/runs/*.json")))


def test_a_killed_study_resumes_to_the_same_result(cli, command, local, short, start, wait_until, tmp_path):
    out = tmp_path / "out"
    process = start("bearinglab", *command)
    wait_until(lambda: stored(out) >= 5 or process.poll() is not None)
    process.kill()
    process.wait()
    before = stored(out)

    result = cli(*command, "--workers=3", "--json").json
    runs = pd.read_csv(out / "runs.csv")
    assert result["runs"] == {"total": len(runs), "reused": before, "failed": 0}
    assert [(out / name).read_bytes() for name in TABLES] == [(local / name).read_bytes() for name in TABLES]

    # Any row can be made again by hand, and the answer is the mean of its rows.
    row = open_study(out).runs.iloc[3]
    changes = {key: row[key] for key in result["optimum"]["factors"]} | {"simulation.seed": int(row.seed)}
    assert simulate(short.with_values(changes)).responses["power_loss_W"] == row.power_loss_W
    power = result["baseline"]["confirmed"]["power_loss_W"]
    rows = runs[(runs.stage == "confirmation") & (runs.kind == "baseline")]
    assert power["ci95"][0] < power["mean"] == pytest.approx(rows.power_loss_W.mean())
    assert result["optimum"]["predicted"] == open_study(out).optimum.predicted
    with xr.open_dataset(out / "study.nc") as data:
        assert data.seed.values.tolist() == runs.seed.tolist()
        assert json.loads(data.attrs["inputs"])["cage.mass_kg"] == 0.03

    page = (out / "report.html").read_text(encoding="utf-8")
    headings = ("the-front", "prediction-beside", "surfaces", "analysis-of", "cage-orbits", "assumptions")
    order = ['class="answer', *(f'id="{heading}' for heading in headings)]
    assert sorted(order, key=page.index) == order


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_a_long_run_and_keeps_the_finished_ones(
    examples, short_flags, start, wait_until, tmp_path
):
    command = ["sweep", examples / "chen2022.toml", "--out", tmp_path, "--vary=simulation.revolutions=1,1e6"]
    process = start(
        "bearinglab",
        *command,
        *short_flags,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: stored(tmp_path) or process.poll() is not None)
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 130 and "The same command goes on" in errors and "Traceback" not in errors
    assert stored(tmp_path) == 1


def test_a_cluster_that_loses_a_worker_gives_the_local_result(local, short, start, wait_until, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    note = tmp_path / "scheduler.json"
    scheduler = start("dask", "scheduler", *loopback, "--port=0", f"--scheduler-file={note}")
    wait_until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
    address = json.loads(note.read_text())["address"]
    workers = []
    for name in ("first", "second"):
        (tmp_path / name).mkdir()
        options = ["--no-nanny", "--nthreads=1", "--local-directory=."]
        workers.append(start("dask", "worker", address, *loopback, *options, cwd=tmp_path / name))
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=300)

    def kill_one(stage, done, total):
        if (stage, done) == ("Design", 3):
            workers[0].kill()

    with Runner(tmp_path / "out", scheduler=address, progress=kill_one) as runner:
        save_study(run_study(short.with_values(PLAN), runner), tmp_path / "out")
    assert workers[0].poll() is not None and workers[1].poll() is None
    assert all((tmp_path / "out" / name).read_bytes() == (local / name).read_bytes() for name in TABLES)

    def kill_scheduler(stage, done, total):
        if done:
            scheduler.kill()

    with (
        pytest.raises(ComputationError, match="start again"),
        Runner(tmp_path / "cut", scheduler=address, workers=1, progress=kill_scheduler) as runner,
    ):
        run_sweep(short, {"simulation.seed": range(50)}, runner)
    assert stored(tmp_path / "cut")


@pytest.mark.parametrize(
    ("scheme", "code", "message"), [("tcp", 1, "`dask scheduler`"), ("tpc", 2, "tcp://HOST:PORT")]
)
def test_a_scheduler_that_is_not_there_is_named(cli, command, scheme, code, message):
    dask = pytest.importorskip("dask")
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}"
        outcome = cli(*command, "--scheduler", address)
    assert outcome.code == code and message in outcome.err and address in outcome.err
