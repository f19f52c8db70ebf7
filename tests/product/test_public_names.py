"""What scripts depend on is kept for ever: additions pass, removals fail. To pin the additions:

REGENERATE=1 pytest tests/product/test_public_names.py
"""

import inspect
import pkgutil
import re
from importlib import import_module

import pydantic
import pytest
import tour
import typer
from conftest import ROOT
from generated import stored

import bearinglab
from bearinglab.cli import app
from bearinglab.files import read_table
from bearinglab.files.netcdf import read_netcdf
from bearinglab.files.schemas import KINDS
from bearinglab.schema import dotted_keys


def python_names():
    packages = [m.name for m in pkgutil.walk_packages(bearinglab.__path__, "bearinglab.") if m.ispkg]
    for package in map(import_module, ["bearinglab", *packages]):
        for name in getattr(package, "__all__", ()):
            yield from described(f"{package.__name__}.{name}", getattr(package, name))


def described(name, thing):
    yield name
    if inspect.isfunction(thing):
        yield from parameters(name, thing)
        needed = [p.name for p in inspect.signature(thing).parameters.values() if is_required(p)]
        yield f"{name} needs {' '.join(needed)}".rstrip()
    elif inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("bearinglab")]
        if any("__init__" in vars(base) for base in ours):
            yield from parameters(name, thing)
        members = {member for base in ours for member in (*vars(base), *inspect.get_annotations(base))}
        for member in members - set(dir(pydantic.BaseModel) if issubclass(thing, pydantic.BaseModel) else ()):
            if not member.startswith("_"):
                value = getattr(thing, member, None)
                yield from described(
                    f"{name}.{member}", getattr(value, "__func__", value) if callable(value) else None
                )


def parameters(name, function):
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        if not p.name.startswith("_") and p.name not in ("self", "cls"):
            yield f"{name}({p.name})" + f" at {position}" * (p.kind == p.POSITIONAL_OR_KEYWORD)


def is_required(p):
    return p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield name
        yield from (
            f"{name} {o}" for p in command.params for o in (*p.opts, *p.secondary_opts) if o[0] == "-"
        )


def file_keys():
    return (f"{name} {key}" for name, kind in KINDS.items() for key in dotted_keys(kind.model))


def json_fields(path, value):
    """Every path into `value`. One that ends in a question mark has nothing beneath it in this run."""
    yield path
    if value is None or value in ([], {}):
        yield f"{path}?"
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from json_fields(f"{path}/{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from json_fields(f"{path}/*", item) if isinstance(item, dict | list) else ()


def written_files(folder):
    for path in folder.glob("*/[!.]*"):
        name = path.relative_to(folder).as_posix()
        if path.is_file():
            yield name
        if path.suffix == ".csv":
            yield from (f"{name} {heading}" for heading in read_table(path).headings)
        elif path.suffix == ".nc":
            nodes = read_netcdf(path).subtree
            yield from (f"{name} {node.path} {variable}" for node in nodes for variable in node.variables)


def lost(pinned, current):
    """The pinned lines that no longer hold."""
    unknown = tuple(f"{line[:-1]}/" for line in current if line.endswith("?"))
    needs = {m[1]: set(m[2].split()) for line in current if (m := re.fullmatch(r"(\S+) needs(.*)", line))}

    def holds(line):
        if needed := re.fullmatch(r"(\S+) needs(.*)", line):
            return needed[1] in needs and needs[needed[1]] <= set(needed[2].split())
        return (
            line in current
            or f"{line} at" in (c.rpartition(" ")[0] for c in current)
            or line.startswith(unknown)
        )

    return [line for line in pinned if not holds(line)]


def check(kind, lines):
    current = set(lines)
    text = "".join(f"{line}\n" for line in sorted(current) if not line.endswith("?"))
    pinned = stored(ROOT / "tests" / "product" / "public" / f"{kind}.txt", text).splitlines()
    assert pinned
    assert lost(pinned, current) == []


@pytest.mark.parametrize("source", [python_names, flags, file_keys])
def test_names_are_kept(source):
    check(source.__name__, source())


def test_json_fields_are_kept(tmp_path_factory):
    printed = tour.take(tmp_path_factory).printed
    check("json_fields", (field for step, value in printed.items() for field in json_fields(step, value)))


def test_written_files_and_their_columns_are_kept(tmp_path_factory):
    check("written_files", written_files(tour.take(tmp_path_factory).folder))


def test_the_tour_runs_every_command(tmp_path_factory):
    steps = tour.take(tmp_path_factory).printed
    # The app serves until it is stopped, and tests/app runs it.
    assert {step.split()[0] for step in steps} | {"app"} == set(typer.main.get_command(app).commands)


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, False),
        (lambda a=0, b=1: 0, False),
        (lambda a: 0, True),
        (lambda a, b: 0, True),
        (lambda a, c=2, b=1: 0, True),
        (lambda a, b=1, *, c: 0, True),
    ],
)
def test_only_a_breaking_change_fails(changed, breaks):
    assert bool(lost(list(described("f", lambda a, b=1: 0)), set(described("f", changed)))) == breaks


def test_a_lost_json_field_fails():
    pinned = list(json_fields("x", {"a": [{"b": 1}], "c": 2}))
    assert lost(pinned, set(json_fields("x", {"a": None, "c": 2, "new": 3}))) == []
    assert lost(pinned, set(json_fields("x", {"a": [{"renamed": 1}], "c": 2}))) == ["x/a/*/b"]
