"""bearinglab cage-speed"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, SetOption, emit_json, print_table, warn
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError
from bearinglab.files.recordings import refuse_pulses as refuse_pulses

if TYPE_CHECKING:
    from bearinglab.signals.speed import CageSpeed
    from bearinglab.signals.vibration import VibrationAnalysis

TimeOption = Annotated[
    str | None,
    typer.Option("--time", metavar="COLUMN", help="A trace's time: seconds, or the unit in its heading."),
]
FrameOption = Annotated[
    str | None, typer.Option("--frame", metavar="COLUMN", help="A trace's frame numbers. Needs --rate.")
]
RateOption = Annotated[
    float | None,
    typer.Option("--rate", metavar="HZ", help="Samples or frames a second, if the file lacks them."),
]
SignalOption = Annotated[
    list[str] | None,
    typer.Option(
        "--signal", metavar="COLUMN", help="A probe's output or a marker's coordinate. Repeat it for x and y."
    ),
]
PulsesOption = Annotated[
    int, typer.Option("--pulses-per-turn", min=1, max=10_000, help="Pulses or waves in one turn of the cage.")
]
PulseTimesFlag = Annotated[
    bool, typer.Option("--pulse-times", help="Each row of a trace is one pulse, and there is no signal.")
]
OtherBearingOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--other-bearing",
        metavar="CASE.toml",
        help="With --vibration: another bearing on the shaft, whose lines are set aside. May be repeated.",
    ),
]


def command(
    trace: Annotated[
        Path, typer.Argument(help="A recording: CSV, text, .xlsx, .lvm, WAV, MAT, TDMS or UFF.")
    ],
    vibration: Annotated[
        Path | None,
        typer.Option(metavar="CASE.toml", help="The recording is an accelerometer's, on this bearing."),
    ] = None,
    other_bearing: OtherBearingOption = None,
    overrides: SetOption = None,
    time: TimeOption = None,
    signal: SignalOption = None,
    frame: FrameOption = None,
    rate: RateOption = None,
    pulses_per_turn: PulsesOption = 1,
    pulse_times: PulseTimesFlag = False,
    shaft_rpm: Annotated[
        float | None,
        typer.Option(
            metavar="RPM",
            help="The shaft's speed: exposes aliasing and impossible speeds, or replaces the case's.",
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write speed against time.")] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png", help="Draw the signal and speed, or the spectra.")
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    json: JsonFlag = False,
) -> None:
    """Measure cage speed from a marker's track, a probe's pulses or the bearing's vibration."""
    from bearinglab.commands.cage_speed import NoBearingFrequencies, measure_recording
    from bearinglab.files.output import check_writable
    from bearinglab.files.recordings.trace import TraceLayout

    for flag, path, suffix in (("--out", out, ".csv"), ("--plot", plot, ".png")):
        if path and path.suffix.lower() != suffix:
            raise InputError(f"{flag} {path}: the name must end in {suffix}.")
    check_writable(*filter(None, (out, plot)))
    try:
        result = measure_recording(
            trace,
            TraceLayout(time, frame, rate, signal or (), pulse_times),
            pulses_per_turn=pulses_per_turn,
            shaft_speed_rpm=shaft_rpm,
            vibration=vibration,
            overrides=overrides or (),
            other_bearings=other_bearing or (),
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
        )
    except NoBearingFrequencies as error:
        if plot:
            _plot_spectra(plot, error.analysis)
        raise
    if result.inputs is not None:
        name_unused(result.inputs)
    if out:
        import pandas as pd

        from bearinglab.files.spreadsheets import write_csv

        write_csv(out, pd.DataFrame(result.speed.as_dict()["history"]))
    if plot and result.analysis:
        _plot_spectra(plot, result.analysis)
    elif plot:
        from bearinglab.report.cage_speed.figures import speed_figure
        from bearinglab.report.figures import save_figure

        save_figure(plot, speed_figure(result.trace, result.speed))
    for message in result.speed.warnings:
        warn(message)
    if json:
        emit_json(result.as_dict())
    else:
        _print(result.speed)


def _plot_spectra(path: Path, analysis: "VibrationAnalysis") -> None:
    from bearinglab.report.cage_speed.spectra import spectra_figure
    from bearinglab.report.figures import save_figure

    save_figure(path, spectra_figure(analysis))


def _print(result: "CageSpeed") -> None:
    from bearinglab.signals.lines import family_label
    from bearinglab.signals.vibration import VibrationSpeed

    low, high = result.ci95_rpm
    print(
        f"Cage speed {result.cage_speed_rpm:.6g} r/min, standard uncertainty {result.uncertainty_rpm:.2g} r/min"
    )
    print(f"95 % interval {low:.6g} to {high:.6g} r/min, from {result.turns:.0f} turns ({result.method})")
    if isinstance(result, VibrationSpeed):
        if result.rivals_rpm:
            print(f"The record also fits {' or '.join(f'{rival:.6g}' for rival in result.rivals_rpm)} r/min")
        shaft, error = result.shaft_speed_rpm, result.shaft_uncertainty_rpm
        print(f"Shaft speed {shaft:.6g} r/min, standard uncertainty {error:.2g} r/min")
        print(
            f"Cage slip {result.cage_slip_pct:.2f} %, standard uncertainty {result.slip_uncertainty_pct:.2g} %\n"
        )
        families: dict[str, list[str]] = {}
        for line in result.lines:
            families.setdefault(family_label(line["family"]), []).append(f"{line['frequency_Hz']:.5g}")
        cells = [
            (name, ", ".join(at[:6]) + (", ..." if len(at) > 6 else "")) for name, at in families.items()
        ]
        print_table(["Lines", "Found at (Hz)"], cells)
    if result.alias_limit_rpm:
        print(f"This sampling rate shows speeds up to {result.alias_limit_rpm:.0f} r/min.")
    if not result.steady:
        rows = list(zip(result.time_s, result.speed_rpm, strict=True))
        print()
        print_table(["time (s)", "speed (r/min)"], rows[:: -(-len(rows) // 12)])
