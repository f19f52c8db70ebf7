"""bearinglab simulate"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import SILENCE_S, JsonFlag, SetOption, emit_json, print_table, progress_bar, warn
from bearinglab.cli.options.ranges import parse_named
from bearinglab.cli.options.runs import open_runner
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError

if TYPE_CHECKING:
    from bearinglab.bearing import Case
    from bearinglab.dynamics import Run, Simulator


def command(
    context: typer.Context,
    case_file: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The bearing and how it runs.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.nc", help="Write the time history, with a report and plots beside it."),
    ] = None,
    all_points: Annotated[
        bool, typer.Option("--all-points", help="Simulate the same parts at each of study.operating_points.")
    ] = False,
    event: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Run through a table of time against speeds and loads, such as a stop."
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help="Name a column of the event, by heading or number: time, inner_speed, outer_speed, radial_load, "
            "direction or axial_load. Repeat it. Default: by the headings.",
        ),
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    overrides: SetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate a cylindrical roller bearing: impacts, whirl, slip, smearing and power."""
    from bearinglab.dynamics import simulate
    from bearinglab.dynamics.schedule import expected_seconds
    from bearinglab.files.toml import case_from, read_toml
    from bearinglab.schema import with_keys

    data = read_toml(case_file, overrides or ())
    if event:
        from bearinglab.files.events import read_event

        columns = parse_named("--column", column, "radial_load=F1")
        table = read_event(event, columns=columns, decimal=decimal, encoding=encoding, sheet=sheet)
        data = with_keys(data, {"operation.event": table})
    elif column or decimal or encoding or sheet:
        raise InputError(
            "--column, --decimal, --encoding and --sheet describe the table of --event. Give that too."
        )
    case = case_from(data, case_file)
    if all_points:
        _at_all_points(case, case_file, out, as_json, context.obj)
        return
    try:
        seconds = expected_seconds(case)
    except InputError as error:
        raise InputError(f"{case_file}: {error}") from None
    files = _check_files(out, _figure_names(case), bool(case.operation.event)) if out else {}
    if seconds > SILENCE_S:
        cure = "raise simulation.precision_pct or give fewer simulation.revolutions"
        warn(
            f"this run will take roughly {seconds:.0f} s, as its cost goes with simulated seconds and rollers. "
            f"For a quicker one, {'keep only the rows that matter' if case.operation.event else cure}.",
            "note",
        )
    with progress_bar("Simulating revolutions") as progress:
        run = simulate(case, history=bool(out), progress=progress)
    if out:
        _write(case, run, files)
    if as_json:
        emit_json(run.as_dict() | {"files": [str(path) for path in files.values()]})
    else:
        _print(case, run)
        if out:
            plots = out.with_name(f"{out.stem}-*.png")
            data_files = ", ".join(str(files[name]) for name in ("history", "course") if name in files)
            count = sum(path.suffix == ".png" for path in files.values())
            print(f"Wrote {data_files} and {count} plots, {plots}. The report is {files['report']}")
    # Last, so that they stay in sight.
    sys.stdout.flush()
    name_unused(run.inputs)
    for message in run.warnings:
        warn(message)


def _at_all_points(
    case: "Case", case_file: Path, out: Path | None, as_json: bool, simulator: "Simulator | None"
) -> None:
    from bearinglab.report.simulation.points import point_tables, write_points
    from bearinglab.study import simulate_points

    files = list(_check_files(out, ()).values()) if out else []
    try:
        with open_runner(None, None, None, simulator) as runner:
            result = simulate_points(case, runner)
    except InputError as error:
        raise InputError(f"{case_file}: {error}") from None
    if files:
        write_points(result, *files)
    if as_json:
        emit_json(result.as_dict() | {"files": [str(path) for path in files]})
    else:
        for title, headings, rows in point_tables(result):
            print_table(headings, rows, title, digits=4)
        print_table(["Assumed input", "Value"], result.inputs.assumed.items(), digits=4)
        if files:
            print(f"Wrote {files[0]}. The report is {files[1]}")
    sys.stdout.flush()
    name_unused(result.inputs)
    for message in result.warnings:
        warn(message)


def _print(case: "Case", run: "Run") -> None:
    from bearinglab.dynamics import RESPONSES
    from bearinglab.report.heat.tables import heat_sentences, service_tables, steps_table
    from bearinglab.report.simulation.event import event_sentences, peak_rows

    heat = heat_sentences(run.balance, case.thermal.outlet_limit_C) if run.balance else ()
    print(
        "\n".join([*(event_sentences(case, run) if run.peaks else [_about_cage(run)]), *_answer(run), *heat]),
        end="\n\n",
    )
    tables = list(service_tables({"": run.in_service}))
    if steps := run.clearance_steps_mm:
        tables.append(steps_table(steps))
    for title, headings, rows in tables:
        print_table(headings, rows, title)
    if run.peaks:
        print_table(["Response", "Whole event", "Peak", "Time (s)"], peak_rows(run), digits=4)
    else:
        responses = [(RESPONSES[name], value) for name, value in run.responses.items()]
        print_table(["Response", "Value"], responses, digits=4)
    losses = [(source, round(watts, 4)) for source, watts in run.power_by_source_W.items()]
    print_table(["Source of loss", "Power (W)"], losses, digits=4)
    print_table(["Assumed input", "Value"], run.inputs.assumed.items(), digits=4)


def _about_cage(run: "Run") -> str:
    values = run.responses
    return (
        f"Cage: impact force {values['impact_force_N']:.4g} N, slip {values['cage_slip_pct']:.3g} %, "
        f"whirl deviation ratio {values['whirl_deviation_ratio']:.3g}."
    )


def _answer(run: "Run") -> Iterator[str]:
    makers = run.estimates_W
    yield (
        f"Power loss: {run.responses['power_loss_W']:.4g} W simulated{', on average' if run.peaks else ''}. "
        f"The makers' formulas give {makers['palmgren']:.4g} W (Palmgren) and {makers['skf']:.4g} W (SKF)."
    )
    if run.oil_temperature_rise_C is not None and not run.balance:
        yield f"The oil warms by {run.oil_temperature_rise_C:.3g} K, if it carries all that heat away."
    if run.standard_errors_pct:
        impact, whirl, power = run.standard_errors_pct.values()
        yield f"Standard errors: impact force {impact:.2g} %, whirl ratio {whirl:.2g} %, power loss {power:.2g} %."
    yield (
        f"Cage orbit: {run.orbit_type}. Status: {run.status}, after {run.steps} steps: "
        f"{run.settle_revolutions:g} revolutions to settle and {round(run.revolutions, 2):g} measured."
    )


def _figure_names(case: "Case") -> tuple[str, ...]:
    from bearinglab.report.simulation.figures import figure_names

    return figure_names(case)


def _check_files(out: Path, figures: Sequence[str], event: bool = False) -> dict[str, Path]:
    from bearinglab.files.output import check_writable

    if out.suffix.lower() != ".nc":
        raise InputError(f"--out {out}: the history is a netCDF file. Give a name that ends in .nc.")
    files = {"history": out} | {name: out.with_name(f"{out.stem}-{name}.png") for name in figures}
    if event:
        files["course"] = out.with_name(f"{out.stem}-responses.csv")
    files["report"] = out.with_name(f"{out.stem}-report.html")
    check_writable(*files.values())
    return files


def _write(case: "Case", run: "Run", files: dict[str, Path]) -> None:
    import json

    from bearinglab.files.output import write_text
    from bearinglab.files.spreadsheets import write_csv, write_netcdf
    from bearinglab.report.figures import save_figure
    from bearinglab.report.simulation.event import course_table
    from bearinglab.report.simulation.figures import simulation_figures
    from bearinglab.report.simulation.page import simulation_page

    assert run.history is not None
    write_netcdf(files["history"], run.history.assign_attrs(result=json.dumps(run.as_dict())))
    if "course" in files:
        write_csv(files["course"], course_table(run.history))
    figures = simulation_figures(case, run, run.history)
    pictures = {name: save_figure(files[name], figure) for name, figure in figures}
    write_text(files["report"], simulation_page(case, run, pictures))
