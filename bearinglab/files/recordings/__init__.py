"""What rigs record: the exports of oscilloscopes, data loggers and trackers, and binary formats."""

from bearinglab.errors import InputError


def refuse_pulses(pulses_per_turn: int, pulse_times: bool) -> None:
    """Flags for pulses would be ignored with --vibration."""
    if pulse_times or pulses_per_turn != 1:
        raise InputError(
            "--vibration takes the number of rollers from the case. Leave out the flags for pulses."
        )
