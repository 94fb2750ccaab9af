"""A run of pairs in sentences."""

from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from assessments.methods.fuzzy.pairs.structures import Compared, PairsOutcome
from assessments.methods.fuzzy.weights import heaviest
from assessments.presenting.figures import figure
from assessments.presenting.findings import Finding, agreement_gist, listing, provisional, who
from assessments.runs.firmness import (
    equal_weights_sentences,
    heaviest_in_words,
    leader_sentences,
    verdict_sentences,
)

# Goepel calls a consensus below this low.
LOW_CONSENSUS = 0.65


def finding(outcome: PairsOutcome, groups: Sequence[Compared], names: Mapping[str, str]) -> Finding:
    found, verdicts, doubts = outcome.result.firmness, [], []
    ratios = [cr for group in groups if (cr := group.figures.judged_cr) is not None]
    values = {"cr": figure(max(ratios, default=None))}
    if failing := [g.name for g in groups if not g.figures.acceptable and g.figures.judged_cr is not None]:
        verdict = _("The panel's judgments contradict each other in %(groups)s (CR up to %(cr)s).")
        verdicts.append(verdict % (values | {"groups": listing(failing)}))
        doubts.append(_("The panel's pairwise judgments are not consistent."))
    if unjudged := [group.name for group in groups if group.figures.judged_cr is None]:
        doubts.append(_("Too few pairs were answered to judge consistency in %s.") % listing(unjudged))
        verdicts.append(doubts[-1])
    if not verdicts:
        verdicts.append(_("The panel's judgments are consistent (CR at most %(cr)s).") % values)
    if is_alone := len(outcome.snapshot.experts) == 1:
        doubts.append(agreement_gist(False, 1))
        verdicts.append(doubts[-1])
    elif split := [group.name for group in groups if group.figures.lacks_agreement]:
        doubts.append(_("The answers do not show that the experts agree on %s.") % listing(split))
        verdicts.append(doubts[-1])
    leader = heaviest_in_words(heaviest(outcome.result.tree), names, None if is_alone else found.lead, figure)
    sentences = [
        *leader_sentences(found, names, outcome.experts),
        *verdict_sentences(found, not (failing or unjudged), outcome.experts, _("consistency")),
        *equal_weights_sentences(found, names),
    ]
    return Finding(
        " ".join([*verdicts, leader]).strip(),
        list(_warnings(outcome, groups, names)),
        " ".join(doubts),
        firmness=" ".join(sentences),
        gist=leader,
    )


def _warnings(outcome: PairsOutcome, groups: Sequence[Compared], names: Mapping[str, str]) -> Iterator[str]:
    if len(outcome.snapshot.experts) == 1:
        yield provisional(1)
    elif any(group.figures.lacks_agreement for group in groups):
        yield _("The weights are provisional: even random answers pool into a consistent matrix.")
    limit = outcome.options.max_cr
    inconsistent = [
        expert
        for expert in outcome.snapshot.experts
        if any((g.figures.judged_cr_of(expert) or 0) >= limit for g in groups)
    ]
    if inconsistent:
        fate = (
            _("They are left out of those groups.")
            if outcome.options.drop_inconsistent
            else _("They still count.")
        )
        yield _(
            "%(who)s gave contradictory answers in at least one group (CR of %(limit)g or more). %(fate)s"
        ) % {
            "who": who(inconsistent, outcome.experts),
            "limit": limit,
            "fate": fate,
        }
    if split := [
        g.name for g in groups if g.figures.consensus is not None and g.figures.consensus < LOW_CONSENSUS
    ]:
        yield _("Consensus is low in %s, so those weights are a compromise that few experts hold.") % listing(
            split
        )
    if gappy := [group.name for group in groups if group.figures.filled]:
        yield _("Nobody answered some pairs in %s, so they were inferred.") % listing(gappy)
    if missing := [names[row.key] for row in outcome.result.tree if row.local is None]:
        yield _(
            "No weight yet for %s: their group has a factor that was neither compared nor typed in."
        ) % listing(missing)
