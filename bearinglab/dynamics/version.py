"""A fingerprint of the code behind a run, so that a stored run is never reused by another model."""

import ast
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def code_digest(sources: Iterable[str]) -> str:
    """A hash of Python code that ignores layout, comments, docstrings and the descriptions of keys."""
    words: list[str] = []
    for source in sources:
        _describe(ast.parse(source).body, words)
    return hashlib.sha256(" ".join(words).encode()).hexdigest()[:16]


def _describe(node: Any, words: list[str]) -> None:
    """Like `ast.dump`, whose text differs between versions of Python by the empty fields that they add."""
    if isinstance(node, list):
        for item in node:
            _describe(item, words)
    elif isinstance(node, ast.Constant):
        words.append(ascii(node.value))
    elif not isinstance(node, ast.AST):
        words.append(str(node))
    elif not _is_prose(node):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "derived":
            node.args = []  # a description, and a rule in words
        words.append(f"{type(node).__name__}(")
        for name, value in ast.iter_fields(node):
            if isinstance(value, list):
                value = [item for item in value if not _is_prose(item)]
            if value:
                words.append(name)
                _describe(value, words)
        words.append(")")


def _is_prose(node: Any) -> bool:
    if isinstance(node, ast.keyword):
        return node.arg in ("description", "json_schema_extra")
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


_HERE = Path(__file__).parent
_NOT_PHYSICS = ("__init__", "batch", "simulator", "version", "ball_case", "dependencies", "study", "usage")
_OF_BEARING = (
    "capacity", "centrifugal", "film", "friction", "heat", "kinematics", "line_contact", "raceways", "statics",
)  # fmt: skip
_FILES = (
    *sorted(_HERE.glob("kernel/*.py")),
    *sorted(_HERE.glob("*.py")),
    *(_HERE.parent / "bearing" / f"{name}.py" for name in _OF_BEARING),
    *sorted(_HERE.parent.glob("thermal/*.py")),
    *(_HERE.parent / "standards" / f"{name}.py" for name in ("clearance_groups", "fits", "grades")),
    *sorted(_HERE.parent.glob("case/*.py")),
)
MODEL_VERSION = code_digest(path.read_text("utf-8") for path in _FILES if path.stem not in _NOT_PHYSICS)
