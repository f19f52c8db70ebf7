"""How the kernel is compiled, and where the machine code is kept."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add only: full fastmath would make every test for NaN false.
# Without numba's runtime there are no reference counts to update, and an allocation does not compile.
_njit: Callable[..., Any] = partial(
    cast(Any, numba.njit), fastmath={"contract"}, error_model="numpy", _nrt=False, no_cfunc_wrapper=True
)


def _source_digest(*paths: Path) -> str:
    """A hash of source files that does not depend on their line ends."""
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _cache_folder() -> Path | None:
    """A folder for this very kernel: numba alone would miss a change to a callee in another file."""
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("bearinglab", appauthor=False)
    folder = Path(base) / f"kernel-{_source_digest(*sorted(Path(__file__).parent.glob('*.py')))}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


CACHE_FOLDER = _cache_folder()


class _CheckedFiles(IndexDataCacheFile):
    """Machine code is kept with its checksum: damaged code still unpickles, and would crash when it ran."""

    def _save_data(self, name: str, data: Any) -> None:
        code = self._dump(data)
        super()._save_data(name, (hashlib.sha256(code).digest(), code))

    def _load_data(self, name: str) -> Any:
        digest, code = super()._load_data(name)
        return pickle.loads(code) if hashlib.sha256(code).digest() == digest else None


class _ForgivingCache(FunctionCache):
    """The cache only saves time, so a damaged file or a full disk must cost no more than a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Past numba's own method, which first spends 0.2 s on tables that only a compilation needs.
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def inlined(function: Function) -> Function:
    """Compile a function that only the kernel calls."""
    return cast(Function, _njit(function, forceinline=True, no_cpython_wrapper=True))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls: without the GIL, and cached on disk if a folder can be written."""
    compiled, config = _njit(function, nogil=True), cast(Any, numba.config)
    if CACHE_FOLDER:
        usual, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
        try:
            compiled._cache = _ForgivingCache(function)  # noqa: SLF001
        finally:
            config.CACHE_DIR = usual
    return cast(Function, compiled)
