"""What an analysis hands to spreadsheets, reports and the API."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from assessments.presenting.figures import figure

if TYPE_CHECKING:
    from assessments.runs.analysis import Json

REFERENCES = {
    "savic-2004": "S. Savić and Lj. Vučković (2004). Forming of reliability model in order to evaluate the "
    "operator's activity risk. Facta Universitatis, Working and Living Environmental Protection 2(4), "
    "259–265.",
    "savic-1998": "S. Savić (1998). Operator's reliability assessment using expert method of paired "
    "comparison. Facta Universitatis, Working and Living Environmental Protection 1(3), 33–40.",
    "zhang-2016": "Q. Zhang and G. Deng (2016). Research on human reliability of coalminers based on fuzzy "
    "comprehensive evaluation method.",
    "sun-2022": (
        "L. Sun, L. Wang, C. Su, F. Cheng, X. Wang, Y. Jia and Z. Zhang (2022). Human reliability assessment "
        "of intelligent coal mine hoist system based on Bayesian network. Scientific Reports."
    ),
    "cooke-1991": "R. M. Cooke (1991). Experts in Uncertainty. Oxford University Press.",
}


@dataclass(frozen=True)
class ResultTable:
    """Numbers are kept whole, and `shown` rounds them for a report, which leaves out tables of `working`."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    shown: Callable[[float], str] = figure
    chart: str = ""
    working: bool = False


def with_ends(interval: Sequence[float] | None) -> Sequence[float | None]:
    return interval or (None, None)


def ends_header() -> list[str]:
    return [_("95% from"), _("95% to")]


def matrix(
    title: str, corner: str, columns: Iterable[str], rows: Iterable[tuple[str, Iterable[Any]]]
) -> ResultTable:
    return ResultTable(title, [corner, *columns], [[name, *cells] for name, cells in rows], working=True)


def left_out(
    found: "Json | None", names: Mapping[str, str], experts: Mapping[str, str]
) -> Iterator[ResultTable]:
    if found and found["without"]:
        rows = [
            [
                experts[entry["expert"]],
                _("A tie") if entry["is_tied"] else names.get(entry["leader"]),
                entry["by"],
                names.get(entry["moved"]) if entry["by"] else None,
            ]
            for entry in found["without"]
        ]
        yield ResultTable(
            _("Leaving each expert out"), [_("Without"), _("First"), _("Largest move"), _("In")], rows
        )
