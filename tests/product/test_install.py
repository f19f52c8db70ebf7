"""A clean install works outside the checkout, from a folder that cannot be written, on a legacy console."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from importlib.util import find_spec

import pytest
import tour
from conftest import ROOT

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
# The test environment has the dependencies, and usually the build backend.
OFFLINE = ["--no-deps", *(["--no-build-isolation"] if find_spec("hatchling") else [])]
LEGACY_CONSOLE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="latin-1", **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done


def repository(folder):
    """A git repository of the files as they are now."""
    for name in ("bearinglab", "examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run(*git, *words)
    return folder


@contextmanager
def read_only(folder):
    """Yield the words to put before a command so that it cannot write to `folder`."""
    paths = [folder, *folder.rglob("*")]
    # Root ignores permissions until it gives up this capability.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if is_root else []
    if is_root and (not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode):
        pytest.skip("root cannot be held to a folder's permissions here")
    for path in paths:
        path.chmod(0o555)
    try:
        yield prefix
    finally:
        for path in paths:
            path.chmod(0o755)


def use(site, work, environment, prefix):
    work.mkdir()
    options = {"cwd": work, "env": environment}
    probe = "import bearinglab, os; print(bearinglab.__path__[0], os.access(bearinglab.__file__, os.W_OK))"
    assert (
        run(*prefix, sys.executable, "-c", probe, **options).stdout.strip() == f"{site / 'bearinglab'} False"
    )
    command = [*prefix, shutil.which("bearinglab", path=site / "bin")]
    run(*command, "example", "chen2022", **options)
    case = work / "chen2022.toml"
    named = case.read_text(encoding="utf-8").replace("[bearing]", '[bearing]\nname = "Käfig 轴承"')
    case.write_text(named, encoding="utf-8")
    study = run(
        *command, "study", case.name, *shlex.split(tour.QUICK_STUDY), "--set", "study.compare={}", **options
    )
    assert "impact" in study.stdout.lower()
    assert [
        line for line in study.stderr.splitlines() if "EncodingWarning" in line and str(site) in line
    ] == []
    assert "Käfig 轴承" in (work / "results" / "report.html").read_text(encoding="utf-8")
    assert all((work / "results" / name).stat().st_size for name in ("runs.csv", "front.csv", "study.nc"))
    listed = json.loads(run(*command, "example", "--json", **options).stdout)["examples"]
    assert len(listed) == sum(path.is_file() for path in (ROOT / "examples").rglob("*"))
    use_the_app(command, options)


def use_the_app(command, options):
    """Its templates, scripts and examples are shipped, and its jobs find this installation."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(path, body=None):
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(home + path, body and json.dumps(body).encode(), headers)
        with opener.open(request) as answer:
            return answer.read().decode()

    words = [*command, "app", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="latin-1", **options) as app:
        try:
            with opener.open(app.stdout.readline().strip()) as first:
                home = first.url
                assert home.startswith("http://127.0.0.1:") and b"aero-118" in first.read()
            assert all(ask(f"static/{name}") for name in ("app.css", "pages.js", "case.js"))
            assert "Käfig 轴承" in ask("case/chen2022.toml")
            ask("example", {"name": "radial-chain"})
            ask("start", {"action": "chain", "file": "radial-chain.csv"})
            while json.loads(ask("progress")):
                time.sleep(0.2)
            assert "The closing dimension" in ask("results?of=radial-chain.csv")
        finally:
            app.terminate()
    assert app.returncode == 0 or os.name == "nt"


def installed(requirement, site):
    """The contents of each file, but for pip's own notes of where the package came from."""
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, requirement)
    paths = (
        path for path in site.rglob("*") if path.is_file() and path.name not in ("RECORD", "direct_url.json")
    )
    return {path.relative_to(site): path.read_bytes() for path in paths}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_example_then_study_from_a_wheel_and_git_installs_the_same(tmp_path):
    source, site = repository(tmp_path / "source"), tmp_path / "site packages"
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source)
    (wheel,) = tmp_path.glob("*.whl")
    from_wheel, from_git = installed(wheel, site), installed(f"git+{source.as_uri()}", tmp_path / "from git")
    assert [path for path in from_wheel | from_git if from_wheel.get(path) != from_git.get(path)] == []
    for shipped in ("bearinglab/py.typed", "bearinglab/case.schema.json", "*.dist-info/licenses/LICENSE"):
        assert list(site.glob(shipped)), shipped
    paths = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    environment = os.environ | LEGACY_CONSOLE | paths | {"PYTHONWARNDEFAULTENCODING": "1"}
    with read_only(site) as prefix:
        use(site, tmp_path / "work", environment, prefix)
