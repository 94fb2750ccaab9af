"""A marks result in sentences. `experts` is None for a reader who may not see experts' names."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from math import isclose

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.linear.result import MarksFigures
from assessments.presenting.figures import figure, p_value
from assessments.presenting.findings import Finding, agreement_gist, listing, provisional, who
from assessments.runs.firmness import Leading, heaviest_in_words

Names = Mapping[str, str]

# Below these a factor or an expert is not singled out as a cause of disagreement.
NOTABLE_SPREAD_SHARE = 0.1
NOTABLE_CORRELATION_GAP = 0.1


def finding(result: MarksFigures, lead: Leading | None, factors: Names, experts: Names | None) -> Finding:
    satisfactory, weights = result.concordance.satisfactory, result.model
    leader = heaviest_in_words(weights, factors, lead if len(result.experts) > 1 else None, figure)
    if len(weights) > 1 and isclose(min(weights.values()), max(weights.values())):
        leader = _("All factors have the same weight.")
    return Finding(
        sentence=f"{verdict(result)} {leader}",
        warnings=list(_warnings(result, factors, experts)),
        doubt="" if satisfactory else agreement_gist(False, len(result.experts)),
        gist=f"{agreement_gist(satisfactory, len(result.experts))} {leader}",
    )


def verdict(result: MarksFigures) -> str:
    test, options = result.concordance, result.options
    if len(result.experts) == 1:
        return agreement_gist(False, 1)
    if test.undefined or test.w is None:
        reasons = {
            "too_few_factors": _("there is only one factor to put in order"),
            "too_few_experts": _("it takes at least two experts who count and marked every factor"),
            "no_distinctions": _("no expert marked any factor above another"),
        }
        return _("Agreement cannot be tested, because %s.") % reasons[str(test.undefined)]
    values = {"w": figure(test.w), "p": p_value(test.p_permutation), **asdict(options)}
    counted = _("The %d experts who marked every factor") if result.left_out else _("The %d experts")
    values["experts"] = counted % test.experts
    if test.satisfactory:
        sentence = _("%(experts)s agree on the order of the factors (W = %(w)s, %(p)s).")
    elif test.w > options.min_w:
        sentence = _("%(experts)s may agree only by chance (W = %(w)s, but %(p)s is not below %(alpha)g).")
    else:
        sentence = _(
            "%(experts)s do not agree enough on the order of the factors "
            "(W = %(w)s is not above %(min_w)g; %(p)s)."
        )
    return sentence % values


def causes(result: MarksFigures, factors: Names, experts: Names | None) -> Iterator[str]:
    """Which factor and which expert stand out in the disagreement."""
    spreads = {key: spread.sd for key, spread in result.spread.items() if spread.sd is not None}
    if spreads:
        scale = result.options.highest - result.options.lowest
        widest = max(spreads.values())
        if widest < NOTABLE_SPREAD_SHARE * scale:
            yield _("The marks lie close together on every factor.")
        else:
            names = [factors[key] for key in result.factors if isclose(spreads.get(key, 0), widest)]
            yield _("The marks differ most on %(factors)s (standard deviation %(sd)s).") % {
                "factors": listing(names),
                "sd": figure(widest, 2),
            }
    correlations = {key: value for key, value in result.correlations.items() if value is not None}
    if experts is not None and len(correlations) > 2:
        lowest = min(correlations.values())
        if sum(correlations.values()) / len(correlations) - lowest < NOTABLE_CORRELATION_GAP:
            yield _("No expert stands apart from the rest.")
        else:
            names = [experts[key] for key in result.experts if correlations.get(key, 1) - lowest < 1e-9]
            yield ngettext(
                "%(experts)s is furthest from the others' order (mean correlation %(rho)s).",
                "%(experts)s are furthest from the others' order (mean correlation %(rho)s).",
                len(names),
            ) % {"experts": listing(names), "rho": figure(lowest, 2)}


def _warnings(result: MarksFigures, factors: Names, experts: Names | None) -> Iterator[str]:
    test = result.concordance
    if not test.satisfactory:
        yield provisional(len(result.experts))
    if test.tests_disagree:
        yield _(
            "The two tests disagree at α = %(alpha)g: the χ² test gives %(chi2)s and the permutation test "
            "%(permutation)s. The verdict follows the permutation test, because χ² is only an approximation."
        ) % {
            "alpha": result.options.alpha,
            "chi2": p_value(test.p_chi2),
            "permutation": p_value(test.p_permutation),
        }
    if left_out := result.left_out:
        yield _(
            "%s did not mark every factor and had to be left out of W. "
            "Any marks they gave still count towards the weights."
        ) % who(left_out, experts)
    if result.unmarked:
        names = listing([factors[key] for key in result.unmarked])
        yield _("No data: nobody marked %s. W and the model cover only the other factors.") % names
    if not result.converged:
        yield _("The weights were still moving at the cap of %d iterations.") % result.iterations
