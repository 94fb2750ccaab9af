"""One group's AHP result: keyed by label for a file, and by stable id for a run."""

from collections.abc import Mapping, Sequence

from elicitation.structures import Frozen, by
from hra_core import AhpOptions, analyze_pairs
from hra_core.ahp import Agreement
from hra_core.arrays import Floats


class PairSplit(Frozen):
    """How the experts split on one pair. `spread` is the standard deviation of their ratios' logarithms."""

    first: str
    second: str
    for_first: int
    equal: int
    for_second: int
    spread: float


class GroupFigures(Frozen):
    items: Sequence[str]
    experts: Sequence[str]
    options: AhpOptions
    weights: Mapping[str, float]
    lambda_max: float
    ci: float
    cr: float
    acceptable: bool
    consensus: float | None
    matrix: Mapping[str, Mapping[str, float | None]]
    filled: Sequence[tuple[str, str]]
    left_out: Sequence[str]
    own_cr: Mapping[str, float | None]
    own_weights: Mapping[str, Mapping[str, float | None]]
    pairs: Sequence[PairSplit]
    cr_adjusted: float | None = None
    own_cr_adjusted: Mapping[str, float | None] = {}
    agreement: Agreement | None = None

    @property
    def judged_cr(self) -> float | None:
        """The CR that the verdict rests on. Results of revision 1 have neither agreement nor adjustment."""
        return self.cr_adjusted if self.agreement else self.cr

    def judged_cr_of(self, expert: str) -> float | None:
        return (self.own_cr_adjusted or self.own_cr)[expert]

    @property
    def lacks_agreement(self) -> bool:
        return bool(self.agreement and not self.agreement.satisfactory)


def group_figures(
    items: Sequence[str],
    names: Sequence[str],
    experts: Sequence[str],
    ratios: Floats,
    options: AhpOptions,
    voices: Sequence[float] | None = None,
    seed: int = 0,
) -> GroupFigures:
    result = analyze_pairs(ratios, options, expert_weights=voices, items=names, seed=seed)
    return GroupFigures(
        items=items,
        experts=experts,
        options=options,
        weights=by(items, result.weights),
        lambda_max=result.lambda_max,
        ci=result.ci,
        cr=result.cr,
        acceptable=result.acceptable,
        cr_adjusted=result.cr_adjusted,
        own_cr_adjusted=by(experts, result.own_cr_adjusted),
        agreement=result.agreement,
        consensus=result.consensus,
        matrix=by(items, [by(items, row) for row in result.matrix]),
        filled=[(items[a], items[b]) for a, b in result.filled],
        left_out=[experts[index] for index in result.left_out],
        own_cr=by(experts, result.own_cr),
        own_weights=by(experts, [by(items, own) for own in result.own_weights]),
        pairs=[
            PairSplit(items[p.first], items[p.second], p.for_first, p.equal, p.for_second, p.spread)
            for p in result.pairs
        ],
    )
