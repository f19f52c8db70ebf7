"""What was typed into the form, applied to the file's text. All else stays as it was, with its comments."""

import re
from collections import Counter
from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from bearinglab.app.form import Field, flattened, sections
from bearinglab.errors import InputError
from bearinglab.files.toml_syntax import parse_toml, plain_typing

_COMMENTED = re.compile(r"""^(?:"(?:\\.|[^"\\\n])*"|'[^'\n]*'|[^#"'\n])*(#.*)""", re.MULTILINE)


def edited(text: str, changes: Mapping[str, Any]) -> str:
    """`text` with the changes, each a field's text by its dotted key. An InputError has a line for each mistake.

    A list of tables is given as its rows. Each holds its cells' texts, and under "was" its place in `text`.
    """
    if not changes:
        return text
    fields = {each.key: each for section in sections(parse_toml(text, "")) for each in section.fields}
    document = _document(text)
    mistakes: list[str] = []

    def enter(table: MutableMapping[str, Any], field: Field, typed: str, where: str) -> None:
        name = field.key.split(".", 1)[-1]
        before = table.get(name)
        try:
            if typed != field.text(_plain(before)):
                _put(table, name, field.value(typed))
        except InputError as error:
            mistakes.append(f"{where}: {error}")

    for key, typed in changes.items():
        if key not in fields:
            continue  # An unknown key that was cleared and saved.
        field, (home, dot, name) = fields[key], key.partition(".")
        table = document.setdefault(home, tomlkit.table()) if dot else document
        if not isinstance(table, MutableMapping):
            raise InputError(f"{home}: must be a table, written [{home}]. Correct the file in an editor.")
        if not field.columns:
            enter(table, field, typed, key)
            continue
        old, rows = table.get(name, []), tomlkit.aot()
        for index, cells in enumerate(typed):
            row = tomlkit.table() if cells.get("was") is None else old[cells["was"]]
            if not isinstance(row, tomlkit.items.Table):
                row = tomlkit.item(_plain(row))
            for column in field.columns:
                if column.key in cells:
                    enter(row, column, cells[column.key], f"{key}.{index}.{column.key}")
            rows.append(row)
        if isinstance(table, tomlkit.items.InlineTable):
            rows = tomlkit.item(_plain(rows), _parent=tomlkit.array())
        if typed:
            table[name] = rows
        else:
            table.pop(name, None)
    if mistakes:
        raise InputError("\n".join(mistakes))
    new = _with_comments_of(text, tomlkit.dumps(document))
    # In an odd layout, a new line may land under another table's heading.
    if _filled(parse_toml(new, "The edited file")) != _filled(document.unwrap()):
        raise InputError("The app cannot make this change in a file of this layout. Make it in an editor.")
    return new


def _filled(data: Mapping[str, Any]) -> dict[str, str]:
    return {key: repr(value) for key, value in flattened(data).items() if value != {}}


def _document(text: str) -> tomlkit.TOMLDocument:
    # The commands forgive a word processor's quotes, and the fences of a pasted block.
    for version in (text, "\n".join(plain_typing(line) for line in text.split("\n") if line[:3] != "```")):
        try:
            return tomlkit.parse(version.rstrip("\n") + "\n")
        except TOMLKitError as error:
            reason = error
    raise InputError(f"The app cannot change this file: {reason}. Correct it in an editor.")


def _plain(item: Any) -> Any:
    return item.unwrap() if hasattr(item, "unwrap") else item


def _put(table: MutableMapping[str, Any], name: str, value: Any) -> None:
    before = table.get(name)
    if value is None:
        table.pop(name, None)
    elif isinstance(value, dict) and isinstance(before, MutableMapping):
        for key in dict.fromkeys([*before, *value]):
            _put(before, key, value.get(key))
    elif isinstance(value, dict):
        table[name] = tomlkit.inline_table()
        table[name].update(value)
    elif value != _plain(before):
        table[name] = value


def _with_comments_of(old: str, new: str) -> str:
    """A comment may be the only record of where a number came from, so it outlives its key."""
    before, after = ([(m[0], m[1].strip()) for m in _COMMENTED.finditer(text)] for text in (old, new))
    missing = Counter(comment for _, comment in before) - Counter(comment for _, comment in after)
    names = {line.partition("=")[0] for line, _ in after}
    lost = ""
    # Of lines with the same comment, those whose key is gone come first.
    for line, comment in sorted(before, key=lambda pair: pair[0].partition("=")[0] in names):
        if missing[comment] > 0:
            missing[comment] -= 1
            lost += f"# removed: {line.strip()}\n"
    return new.rstrip("\n") + "\n" + (f"\n{lost}" if lost else "")
