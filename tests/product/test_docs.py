"""Each page's ```sh and ```python blocks run, in order, in one empty folder."""

import re
import shlex
import tomllib
from importlib import import_module

import pytest
import typer
from conftest import ROOT

from bearinglab import dynamics
from bearinglab.cli import app
from bearinglab.dynamics import Simulator
from bearinglab.files.schemas import KINDS
from bearinglab.runs.store import run_key
from bearinglab.schema import dotted_keys

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHORT = {"simulation.settle_revolutions": 4, "simulation.revolutions": 6, "simulation.slices": 1}


def blocks(page):
    """(language, first line, code) of each fenced block."""
    text = page.read_text(encoding="utf-8")
    for block in re.finditer(r"^( *)```(\w*)\n(.*?)^\1```", text, re.MULTILINE | re.DOTALL):
        code = re.sub(rf"(?m)^{block[1]}", "", block[3])
        yield block[2], text.count("\n", 0, block.start()) + 2, code


@pytest.fixture(scope="module")
def runs():
    """The model's runs by their keys: several pages make the same study, and a case always gives the same run."""
    return {}


@pytest.fixture
def shorten(monkeypatch, runs):
    """A switch: while it is on, a simulation of over 30 revolutions is cut to 10, with one slice."""
    import_module("bearinglab.validation")  # Its checks keep the simulation that they import.
    simulate, switch = dynamics.simulate, {"on": True}

    def cut(case):
        is_long = case.simulation.settle_revolutions + case.simulation.revolutions > 30
        return case.with_values(SHORT) if is_long and switch["on"] else case

    monkeypatch.setattr(dynamics, "simulate", lambda case, **options: simulate(cut(case), **options))
    # The pages' own code makes its runners, so they cannot be handed a simulator.
    run = Simulator.run

    def run_once(self, case, history=False, cancel=None):
        if self.name:
            return run(self, case, history, cancel)
        if (key := run_key(case := cut(case), self, history)) not in runs:
            runs[key] = run(self, case, history, cancel)
        return runs[key]

    monkeypatch.setattr(Simulator, "run", run_once)
    return switch


@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"sh", "python"} & {b[0] for b in blocks(page)}], ids=lambda p: p.stem
)
def test_page_runs(page, cli, shorten, undrawn, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, first, code in blocks(page):
        if language == "python":
            exec(compile("\n" * (first - 1) + code, str(page), "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if words := shlex.split(line, comments=True):
                    assert words[0] == "bearinglab", f"{page.name}: put '{line}' in a ```text block"
                    shorten["on"] = words[1] != "verify"
                    outcome = cli(*words[1:])
                    shorten["on"] = True
                    assert outcome.code == 0, f"{page.name}: {line}\n{outcome.err}"


def test_no_commands_hide_under_another_name():
    languages = {(page.name, language) for page in PAGES for language, _, _ in blocks(page)}
    assert [found for found in languages if found[1] in ("bash", "shell", "console", "py")] == []


def mentioned(pattern):
    """(page, text) for each span of code in the prose that starts with `pattern`."""
    for page in PAGES:
        prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
        for span in re.findall(r"`([^`]*)`", prose):
            if match := re.match(pattern, span):
                yield page.name, match[0]


def test_flags_in_the_prose_exist():
    commands = typer.main.get_command(app).commands.values()
    flags = {flag for command in commands for p in command.params for flag in (*p.opts, *p.secondary_opts)}
    found = set(mentioned(r"--[a-z][\w-]*"))
    assert found
    assert [pair for pair in found if pair[1] not in flags | {"--help", "--version"}] == []


def test_keys_in_the_prose_and_in_toml_blocks_exist():
    keys = {key for kind in KINDS.values() for key in dotted_keys(kind.model)}
    tables = {key.rpartition(".")[0] for key in keys} - {""}
    found = set(mentioned(rf"({'|'.join(tables)})\.(?!(nc|csv|toml|html|png)\b)\w+"))
    for page in PAGES:
        for data in (tomllib.loads(code) for language, _, code in blocks(page) if language == "toml"):
            found |= {(page.name, f"{t}.{key}") for t in data if isinstance(data[t], dict) for key in data[t]}
    assert found
    assert [pair for pair in found if pair[1] not in keys | tables] == []


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
