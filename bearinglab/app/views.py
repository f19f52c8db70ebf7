"""The pages, and the requests that their script makes."""

import os
import re
from contextlib import suppress
from itertools import takewhile
from typing import Any

from flask import Blueprint, Response, abort, current_app, render_template, request, send_file, url_for
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from bearinglab.app import columns, form, preview
from bearinglab.app.actions import ACTIONS, Task, command_line
from bearinglab.app.editing import edited
from bearinglab.app.folder import EditedElsewhere, Folder, OutsideFolder
from bearinglab.app.results import Results
from bearinglab.bearing import BallCase, Case
from bearinglab.commands import get_examples
from bearinglab.errors import BearinglabError, InputError
from bearinglab.files import read_toml
from bearinglab.files.examples import Example, list_examples
from bearinglab.files.toml_syntax import parse_toml
from bearinglab.study.names import title
from bearinglab.tolerance.wording import DESIGNS

pages = Blueprint("pages", __name__)

# A report's scripts run, but as strangers to the app: they can fetch nothing.
_OF_REPORTS = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:"
)
_NEW_TYPES = {"case": "cylindrical_roller", "ball": "deep_groove_ball"}


def _results() -> Results:
    return current_app.config["RESULTS"]


def _folder() -> Folder:
    return _results().folder


def _plain(message: str) -> str:
    """Files go by their names in the folder, as they do in the commands that the app shows."""
    return message.replace(f"{_folder().root}{os.sep}", "")


def _command(task: Task) -> str:
    return command_line(task.words(_results().place_of(task)))


def _files() -> dict[str, str | None]:
    """The kind of each file: one of KINDS, "table", or None for a TOML file that has no form."""
    return {name: _kind(name) if name.lower().endswith(".toml") else "table" for name in _folder().files()}


def _kind(name: str) -> str | None:
    try:
        return form.kind_of(read_toml(_folder().path(name)))
    except InputError:
        return "case"  # Opening it tells what is wrong.


def _last_saved(name: str) -> float:
    return _folder().path(name).stat().st_mtime


def _address(name: str) -> str:
    return url_for(".case" if name.lower().endswith(".toml") else ".table", name=name)


def _is_for_the_app(example: Example) -> bool:
    if example.file.endswith(".toml"):
        return bool(form.kind_of(parse_toml(example.content.decode(), example.file)))
    return "for fit and optimize" not in example.description


def _summary(example: Example) -> str:
    """The first sentence of its opening comment, which may run over several lines."""
    lines = takewhile(lambda line: line.startswith("#"), example.content.decode().splitlines())
    return re.split(r"(?<!\bal)\. ", " ".join(line.lstrip("# ") for line in lines))[0].rstrip(".") + "."


@pages.context_processor
def _for_templates() -> dict[str, Any]:
    helpers = {"address": _address, "command": _command, "command_line": command_line, "plain": _plain}
    return helpers | {"Task": Task, "ACTIONS": ACTIONS, "title_of": title, "summary": _summary}


@pages.app_errorhandler(Exception)
def _error(error: Exception) -> Any:
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
    elif isinstance(error, BearinglabError | OSError | ValidationError):
        status = {OutsideFolder: 403, EditedElsewhere: 409}.get(type(error), 400)  # type: ignore[arg-type]
        message = _plain(str(error))
    else:
        current_app.logger.error("The app has a fault", exc_info=error)
        status, message = 500, f"The app has a fault: {error!r}."
    if request.method != "GET":
        return {"error": message}, status
    return render_template("error.html", title="This cannot be opened", message=message), status


@pages.get("/")
def home() -> str:
    examples = list(filter(_is_for_the_app, list_examples()))
    return render_template(
        "home.html", title="bearinglab", root=_folder().root, files=_files(), examples=examples
    )


@pages.post("/example")
def example() -> dict[str, str]:
    chosen = next((each for each in list_examples() if each.name == request.json["name"]), None) or abort(404)
    # One that is there already is the user's, with whatever they have changed.
    if not _folder().path(chosen.file).exists():
        get_examples(chosen.name, _folder().root)
    return {"go": _address(chosen.file)}


@pages.post("/new")
def new() -> dict[str, str]:
    name = _toml_name(request.json["name"])
    _folder().save(name, f'[bearing]\ntype = "{_NEW_TYPES[request.json["kind"]]}"\n', None)
    return {"go": _address(name)}


def _toml_name(typed: str) -> str:
    return typed.strip() if typed.strip().lower().endswith(".toml") else f"{typed.strip()}.toml"


@pages.put("/upload")
def upload() -> dict[str, str]:
    request.max_content_length = request.content_length  # The folder has the limit of each kind.
    name = _folder().receive(request.args["name"], request.stream, request.content_length or 0)
    return {"go": _address(name)}


@pages.get("/case/<name>")
def case(name: str) -> str:
    text = _folder().text(name)
    data = parse_toml(text, name)
    if not (kind := form.kind_of(data)):
        raise InputError(f"{name}: has no [bearing], so it is no case. The app has no form for it.")
    tables = {home: table for home, table in data.items() if isinstance(table, dict)}
    values = data | {f"{home}.{key}": value for home in tables for key, value in tables[home].items()}
    context = {"name": name, "kind": kind, "text": text, "values": values, "files": _files()}
    return render_template("case.html", title=name, sections=form.sections(data), **context)


def _typed(name: str) -> tuple[str, dict[str, Any]]:
    """The text and the tables of the file, as the form would save it."""
    text = edited(request.json["text"], request.json["changes"])
    return text, parse_toml(text, name)


@pages.post("/case/<name>/rating")
def rating(name: str) -> dict[str, Any]:
    answer: dict[str, Any] = {"mistakes": [], "assumed": None}
    case, rated = None, {}
    try:
        data = _typed(name)[1]
        case = preview.checked(_folder(), name, data)
        if isinstance(case, Case | BallCase):
            rated = preview.rated(case)
            answer["html"] = render_template("rating.html", **rated)
    except BearinglabError as error:
        answer["mistakes"] = preview.mistakes(_plain(str(error)), name)
    if isinstance(case, Case | BallCase):
        answer["assumed"] = preview.assumed_values(case, rated.get("rating"))
    return answer | {"valid": case is not None}


@pages.post("/case/<name>/drawing")
def drawing(name: str) -> dict[str, str]:
    with suppress(BearinglabError):  # The rating's answer names the mistake.
        if form.kind_of(data := _typed(name)[1]) == "case":
            return {"html": preview.drawing(preview.checked(_folder(), name, data))}
    return {}


@pages.post("/case/<name>/save")
def save(name: str) -> dict[str, Any]:
    """Also a case that is not yet complete, so that no work is lost."""
    text, data = _typed(name)
    list(_folder().named_in(data))
    if "as" in request.json:
        _folder().save(name := _toml_name(request.json["as"]), text, None)
        return {"go": _address(name)}
    if text != request.json["text"] or text != _folder().text(name):
        _folder().save(name, text, request.json["text"])
    return {"text": text}


@pages.get("/table/<name>")
def table(name: str) -> str:
    asked = request.args
    action = asked.get("action") or columns.likely_action(_folder(), name)
    cases = [
        each for each, kind in _files().items() if kind == "case" or (kind, action) == ("ball", "recording")
    ]
    try:
        flags, error = columns.flags_of(action if action in columns.READERS else abort(404), asked), ""
    except InputError as mistake:
        flags, error = [], str(mistake)
    needs_case = action in ("rig", "event")
    chosen = asked.get("case", "") or (max(cases, key=_last_saved, default="") if needs_case else "")
    task = Task(action=action, case=chosen if chosen in cases else "", file=name, flags=tuple(flags))
    found = columns.reading(_folder(), task)
    if needs_case and not task.case:
        error = "This needs a roller bearing's case. Make one on the first page."
    context = {"task": task, "cases": cases, "found": found, "error": error or found.error}
    return render_template("table.html", title=name, asked=asked, **context)


@pages.get("/results")
def results() -> str:
    of = request.args.get("of", "")
    listed = [result for result in _results().listed() if of in ("", result.subject)]
    settings = [name for name, kind in _files().items() if kind == "tolerance"]
    context = {"results": listed, "running": _results().progress(), "settings": settings, "DESIGNS": DESIGNS}
    return render_template("results.html", title=f"Results of {of}" if of else "Results", of=of, **context)


@pages.get("/progress")
def progress() -> dict[str, Any]:
    return _results().progress()


@pages.post("/start")
def start() -> dict[str, str]:
    result = _results().start(Task.model_validate(request.json))
    return {"go": url_for(".results", of=result.subject or None, _anchor=result.name)}


@pages.post("/<any(cancel, resume):verb>")
def steer(verb: str) -> dict[str, str]:
    getattr(_results(), verb)(request.json["name"])
    return {}


@pages.get("/files/<path:name>")
def file(name: str) -> Response:
    path = _folder().path(name)
    if not path.is_file() or any(part.startswith(".") for part in path.relative_to(_folder().root).parts):
        abort(404, f"{name}: no such file.")
    kind = {".html": "text/html", ".png": "image/png"}.get(path.suffix)
    response = send_file(path, kind or "application/octet-stream", as_attachment=not kind)
    response.headers["Content-Security-Policy"] = _OF_REPORTS
    return response
