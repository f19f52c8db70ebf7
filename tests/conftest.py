import gc
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
import typer
from hypothesis import settings

from bearinglab.cli import main
from bearinglab.files.toml import load_case

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# As the command line does: the libraries make many lasting objects, and sweeping them is slow.
gc.set_threshold(50_000)

# Typer would inspect every command's signature again for each of the tests' command lines.
typer.main.get_command = cache(typer.main.get_command)

ROOT = Path(__file__).parent.parent


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class CommandLine:
    """Runs a command in this process: cli("rate", path, "--json").json. `simulator` replaces the dynamics."""

    def __init__(self, capsys):
        self.capsys, self.simulator = capsys, None

    def __call__(self, *arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments], self.simulator)
        return Outcome(stop.value.code or 0, *self.capsys.readouterr())


@pytest.fixture
def cli(capsys):
    return CommandLine(capsys)


@pytest.fixture
def undrawn(monkeypatch):
    """Figures are built, but not turned into pixels. For tests of figures that other tests draw."""
    monkeypatch.setattr("bearinglab.report.figures._png", lambda figure: b"\x89PNG")


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def data():
    """The papers' tables; see the README.md beside them for their sources."""
    return ROOT / "bearinglab" / "validation" / "checks" / "published"


@pytest.fixture(scope="session")
def chen(examples):
    return load_case(examples / "chen2022.toml")
