"""The cache of compiled code saves time, and can do no harm."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import bearinglab

DAMAGE = {"no_index": ("nbi", b""), "no_code": ("nbc", b""), "garbage": ("nbc", b"\x80garbage")}
# A function for each mishap, so that three processes serve them all.
PROGRAM = "from bearinglab.dynamics.kernel.compiler import entry_point\n" + "".join(
    f"""
@entry_point
def {name}(x):
    return 2 * x

print({name}(21), sum({name}.stats.cache_hits.values()))
"""
    for name in (*DAMAGE, "unwritable", "whole")
)


def test_a_damaged_file_is_compiled_again_and_a_failed_write_costs_only_the_cache(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def cache_hits():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, str(tmp_path / "program.py")]
        printed = subprocess.check_output(
            command, env=environment, text=True, stderr=subprocess.STDOUT
        ).split()
        assert printed[::2] == ["42"] * 5
        return [int(hits) for hits in printed[1::2]]

    assert cache_hits() == [0, 0, 0, 0, 0]
    for name, (ending, content) in DAMAGE.items():
        next(tmp_path.rglob(f"*{name}*.{ending}")).write_bytes(content)
    for file in list(tmp_path.rglob("*unwritable*.nb[ic]")):
        file.unlink()
        file.mkdir()  # nothing can be written under its name
    assert cache_hits() == [0, 0, 0, 0, 1]
    assert cache_hits() == [1, 1, 1, 0, 1]


def test_the_cache_follows_every_kernel_file_and_needs_no_writable_folder(tmp_path):
    shutil.copytree(Path(bearinglab.__file__).parent, tmp_path / "bearinglab")
    (tmp_path / "bearinglab/dynamics/__init__.py").write_text("")  # The kernel alone imports sooner.
    (tmp_path / "a file").touch()

    def cache_folder(base):
        code = "from bearinglab.dynamics.kernel.loop import advance; print(advance.stats.cache_path)"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / base)}
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)

    before = cache_folder("cache")
    with (tmp_path / "bearinglab/dynamics/kernel/laws.py").open("a") as callee:
        callee.write("# changed\n")
    assert before.startswith(str(tmp_path / "cache"))
    assert cache_folder("cache") != before
    assert cache_folder("a file").strip() == "None"


def test_a_run_from_the_cache_repeats_the_run_that_compiled_it(examples, tmp_path):
    command = [sys.executable, "-m", "bearinglab", "simulate", str(examples / "chen2022.toml"), "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    compiled, cached = (subprocess.check_output(command, env=environment) for _ in range(2))
    assert compiled == cached
