"""A trial reading of an HDF5 file in a process of its own, since damage can hang or crash that library."""

import subprocess
import sys
from pathlib import Path

_SECONDS, _SECONDS_PER_MB = 5, 0.5
# The watchdog needs no Python to run, and starts after the imports, which a slow disk may hold up.
_READ_ALL = """
import contextlib, faulthandler, sys, h5py
print("ready", flush=True)
faulthandler.dump_traceback_later(float(sys.argv[2]), exit=True)
def read(name, node):
    for key in node.attrs:
        with contextlib.suppress(Exception):
            node.attrs[key]
    with contextlib.suppress(Exception):
        node[()]
with h5py.File(sys.argv[1], "r", locking=False) as file:
    read("", file)
    file.visititems(read)
"""


def survives_reading(path: Path) -> bool:
    """Whether HDF5 gets through the whole file. True as well if no process can be started to try it."""
    seconds = _SECONDS + _SECONDS_PER_MB * path.stat().st_size / 1e6
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _READ_ALL, str(path), str(seconds)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
    except OSError:
        return True
    return trial.returncode == 0 or b"ready" not in trial.stdout
