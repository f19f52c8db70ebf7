"""bearinglab verify"""

from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, progress_bar
from bearinglab.errors import ComputationError

if TYPE_CHECKING:
    from bearinglab.validation.checks import Check

_HEADINGS = ("Source", "Figure", "Published", "Ours", "Tolerance", "Verdict")


def command(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the table as Markdown.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Recompute each published or closed-form figure that bearinglab rests on."""
    from bearinglab.validation.checks import verify

    with progress_bar("Checking") as progress:
        checks = verify(progress)
    fields = checks.as_dict()
    if not as_json:
        rows = [_row(check) for check in checks]
        if markdown:
            print(*(f"| {' | '.join(row)} |" for row in (_HEADINGS, ["---"] * 6, *rows)), "", sep="\n")
        else:
            print_table(_HEADINGS, rows)
        print("A second-hand source is quoted from other works: its original was not opened.")
        print(
            f"{fields['agreements']} figures agree, {fields['misprints']} are known misprints, "
            f"and {fields['mismatches']} do not match."
        )
    if wrong := checks.with_verdict("mismatch"):
        raise ComputationError(
            f"{len(wrong)} figure(s) do not match; the first is {wrong[0].source}, {wrong[0].figure}. "
            "Do not rely on this installation: install it afresh, and report the table if the mismatch stays.",
            **fields,
        )
    if as_json:
        emit_json(fields)


def _row(check: "Check") -> list[str]:
    verdict: str = "MISMATCH" if check.verdict == "mismatch" else check.verdict
    if check.corrected is not None:
        verdict += f", should be {check.corrected:.7g}"
    tolerance = (
        "at least"
        if check.at_least
        else f"{check.tolerance:.2g}"
        if check.tolerance < 100
        else f"{check.tolerance:.0f}"
    )
    figures = (f"{value:.7g}" for value in (check.published, check.ours))
    return [
        f"{check.source} (second-hand)" if check.second_hand else check.source,
        check.figure,
        *figures,
        tolerance,
        f"{verdict}: {check.note}" if check.note else verdict,
    ]
