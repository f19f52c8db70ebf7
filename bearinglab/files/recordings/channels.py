"""A recording, whatever its format: named channels, and the time between their samples if the file states it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from bearinglab.errors import InputError, suggest
from bearinglab.files.tables.headings import Heading, matches, split_unit, usual_unit
from bearinglab.files.tables.reader import DataTable
from bearinglab.signals.phase import Array

_MOST_LISTED = 40
# The names of the groups or structures around a channel, from the outermost.
Group = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Channel:
    """One column or channel. `load` gives its samples, with NaN for a lost one and infinity for a clipped one."""

    number: int
    name: str
    load: Callable[[], Array]
    unit: str = ""
    alias: str = ""
    step_s: float | None = None
    start_s: float = 0.0
    clock: Callable[[], Array] | None = None  # seconds, where the format keeps them with the channel
    group: Group = ()
    conflict: str = ""  # the settings that disagree about the step

    @property
    def heading(self) -> Heading:
        label, unit = split_unit(self.name)
        return Heading(self.number, self.name, label, usual_unit(self.unit) or unit)


@dataclass(frozen=True)
class Recording:
    """The channels of one file. `row_name` tells where a sample stands in it, for a message."""

    source: str
    channels: tuple[Channel, ...]
    row_name: Callable[[int], str] | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_table(cls, table: DataTable) -> "Recording":
        """Each column of a table as a channel."""
        channels = tuple(
            Channel(number, name, partial(table.numbers, name, allow_empty=True), _unit(table, name))
            for number, name in enumerate(table.headings, 1)
        )
        return cls(table.source, channels, table.where, table.warnings)

    def where(self, index: int, channel: Channel) -> str:
        """One sample's place, for a message."""
        row = self.row_name(index) if self.row_name else f"{self.source}, sample {index + 1}"
        return f"{row}, column '{channel.name}'"

    def matching(self, name: str) -> list[Channel]:
        """The channels of this name, or else the one of this number."""
        found = {heading.index for heading in matches(name, [channel.heading for channel in self.channels])}
        aliases = [Heading(c.number, c.alias, *split_unit(c.alias)) for c in self.channels if c.alias]
        found = found or {heading.index for heading in matches(name, aliases)}
        return [
            c for c in self.channels if c.number in found or (not found and str(c.number) == name.strip())
        ]

    def find(self, name: str) -> Channel:
        """The one channel that `name` means."""
        found = self.matching(name)
        if not found:
            hint = suggest(name, [channel.name for channel in self.channels])
            hint = hint if hint.startswith("Did") else f"Choose from: {listed(self.channels)}."
            raise InputError(f"{self.source}: no column '{name}'. {hint}")
        if len(found) > 1:
            raise InputError(
                f"{self.source}: '{name}' may be any of {listed(found)}. Give its number instead."
            )
        return found[0]


def reach(home: Group, of_signals: Iterable[Group]) -> Group:
    """The group whose signals a clock in `home` times: the innermost around it that holds any."""
    holding = {group[:depth] for group in of_signals for depth in range(len(group) + 1)}
    return max(
        (home[:depth] for depth in range(len(home) + 1) if home[:depth] in holding), key=len, default=()
    )


def listed(channels: list[Channel] | tuple[Channel, ...]) -> str:
    """The channels' names, each with the number that also selects it."""
    taken = {channel.name for channel in channels}
    names = [c.name if str(c.number) in taken else f"{c.name} (column {c.number})" for c in channels]
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def _unit(table: DataTable, name: str) -> str:
    try:
        return table.unit(name)
    except InputError:  # A fault of one column matters only if it is read.
        return ""
