"""One figure from outside the code, beside the one that the code gives."""

import csv
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, Literal

from bearinglab._json import json_data

Verdict = Literal["agrees", "misprint", "mismatch"]
CLOSED = "closed form"
# The sources that were read in the original, and the mathematics that needs none. Any other is second-hand.
_READ = ("Chen", "Gaurav", "Koneru", "Panda", "Rana", "NTN", "Schaeffler", "SKF")
_DERIVED = (CLOSED, "conservation of energy", "bearinglab")


@dataclass(frozen=True)
class Check:
    """`ours` must lie within `tolerance` of `published`, or of `corrected` where the paper is known to err.

    With `at_least`, it may also lie any way above: an optimizer may beat a paper's best.
    """

    source: str
    figure: str
    published: float
    ours: float
    tolerance: float
    corrected: float | None = field(default=None, kw_only=True)
    at_least: bool = field(default=False, kw_only=True)
    note: str = field(default="", kw_only=True)

    @property
    def verdict(self) -> Verdict:
        """A misprint is excused only while ours matches the corrected value. NaN matches nothing."""
        excess = self.ours - (self.published if self.corrected is None else self.corrected)
        if not (excess >= -self.tolerance and (self.at_least or excess <= self.tolerance)):
            return "mismatch"
        return "agrees" if self.corrected is None else "misprint"

    @property
    def second_hand(self) -> bool:
        """Whether the source is quoted from other works, without its original having been opened."""
        return not self.source.startswith(_READ + _DERIVED)

    def as_dict(self) -> dict[str, Any]:
        """The check's entry in `bearinglab verify --json`."""
        return vars(self) | {"verdict": self.verdict, "second_hand": self.second_hand}


class Verification(list[Check]):
    """The list of every check, in the order in which they ran."""

    def with_verdict(self, verdict: Verdict) -> list[Check]:
        return [check for check in self if check.verdict == verdict]

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab verify`."""
        return json_data(
            {
                "checks": [check.as_dict() for check in self],
                "agreements": len(self.with_verdict("agrees")),
                "misprints": len(self.with_verdict("misprint")),
                "mismatches": len(self.with_verdict("mismatch")),
            }
        )


def published_table(name: str) -> list[dict[str, Any]]:
    """The rows of a paper's table, as shipped in the package."""
    text = (files(__package__) / "published" / f"{name}.csv").read_text(encoding="utf-8")
    words = ("designation", "tolerance_sign")
    return [
        {key: cell if key in words else float(cell) for key, cell in row.items()}
        for row in csv.DictReader(text.splitlines())
    ]
