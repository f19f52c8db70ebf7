"""bearinglab validate"""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.cage_speed import (
    FrameOption,
    OtherBearingOption,
    PulsesOption,
    PulseTimesFlag,
    RateOption,
    SignalOption,
    TimeOption,
    refuse_pulses,
)
from bearinglab.cli.common import (
    JsonFlag,
    SetOption,
    WorkersOption,
    emit_json,
    print_table,
    warn,
)
from bearinglab.cli.options.ranges import parse_named
from bearinglab.cli.options.runs import SchedulerOption, open_runner
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.cli.unused import name_unused
from bearinglab.errors import ComputationError, InputError

if TYPE_CHECKING:
    from bearinglab.validation import Validation


def command(
    context: typer.Context,
    case_file: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The bearing on the rig.")],
    measured: Annotated[
        Path,
        typer.Argument(
            metavar="MEASURED", help="A table of shaft speed, load, and cage speed or temperatures."
        ),
    ],
    more_keys: Annotated[list[str] | None, typer.Argument(metavar="[KEY]...", hidden=True)] = None,
    keys: Annotated[
        list[str] | None,
        typer.Option(
            "--calibrate",
            metavar="KEY[=LOW:HIGH] ...",
            help="Fit these inputs, such as lubricant.oil_fraction or traction, and write the calibrated case.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Write the report here, and store the runs. With --calibrate, the default is calibration.",
        ),
    ] = None,
    overrides: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help="Name a column, by heading or number: shaft_speed, load, cage_speed, slip, temperature, power, "
            "torque, outer_ring_temperature, trace and others. Repeat it. Default: by the headings.",
        ),
    ] = None,
    time: TimeOption = None,
    signal: SignalOption = None,
    frame: FrameOption = None,
    rate: RateOption = None,
    pulses_per_turn: PulsesOption = 1,
    pulse_times: PulseTimesFlag = False,
    vibration: Annotated[
        bool, typer.Option("--vibration", help="The traces are an accelerometer's, on the case's bearing.")
    ] = False,
    other_bearing: OtherBearingOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare the model with a rig's cage speeds and temperatures, and calibrate it."""
    if vibration:
        refuse_pulses(pulses_per_turn, pulse_times)
        # As for cage-speed, the case may follow the flag.
        more_keys = [word for word in more_keys or () if Path(word) != case_file]
    if more_keys and not keys:
        raise InputError(f"{more_keys[0]}: one argument too many. To fit a key, put --calibrate before it.")
    bounds = _bounds([*(keys or ()), *(more_keys or ())])

    from bearinglab.files.output import check_writable
    from bearinglab.files.recordings.trace import TraceLayout
    from bearinglab.files.toml import load_case
    from bearinglab.report.validation.page import CALIBRATED, FILES, write_validation
    from bearinglab.validation import read_measurements, validate

    case = load_case(case_file, overrides or ())
    layout = TraceLayout(time, frame, rate, signal or (), pulse_times)
    rows = read_measurements(
        measured,
        traces=layout,
        pulses_per_turn=pulses_per_turn,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        vibration=case if vibration else None,
        other_bearings=other_bearing or (),
        columns=parse_named("--column", column, "cage_speed=Cage"),
    )
    out = out or (Path("calibration") if keys else None)
    if out:
        check_writable(*(out / name for name in (*FILES, *([CALIBRATED] if keys else []))))
    with open_runner(out, workers, scheduler, context.obj) as runner:
        result = validate(case, rows, calibrate=bounds, runner=runner)
        files = write_validation(out, result, measured.name) if out else []

    name_unused(result.inputs)
    for message in result.warnings:
        warn(message)
    if not as_json:
        _print(result, files)
    calibration = result.calibration
    fields = result.as_dict() | {"runs": asdict(runner.counts), "files": [str(path) for path in files]}
    if out and calibration and calibration.case is None:
        stale = f" {out / CALIBRATED} is from an earlier run." if (out / CALIBRATED).exists() else ""
        raise ComputationError(f"{calibration.warnings[0]} No calibrated case was written.{stale}", **fields)
    for message in calibration.warnings if calibration else ():
        warn(message)
    if as_json:
        emit_json(fields)


def _bounds(texts: Iterable[str]) -> dict[str, tuple[float, float] | None]:
    """Each KEY or KEY=LOW:HIGH. Commas may part them, but not stand in a number."""
    bounds: dict[str, tuple[float, float] | None] = {}
    for text in texts:
        for item in text.split(","):
            key, equals, span = (part.strip() for part in item.partition("="))
            if key in bounds:
                raise InputError(f"--calibrate {key}: is named twice. Name it once.")
            try:
                low, high = map(float, span.split(":")) if equals else (0.0, 0.0)
            except ValueError:
                raise InputError(
                    f"--calibrate {text}: write bounds with decimal points, as in {key}=0.002:0.05."
                ) from None
            bounds[key] = (low, high) if equals else None
    return bounds


def _print(result: "Validation", files: list[Path]) -> None:
    from bearinglab.report.validation.tables import error_table, input_table, point_table

    calibration = result.calibration
    print_table(*point_table(result))
    print_table(*error_table(result, calibration))
    if calibration and calibration.case:
        print_table(*input_table(calibration), digits=4)
    print(result.conclusion)
    print(f"Wrote {', '.join(map(str, files))}." if files else "For a report with plots, add --out DIR.")
