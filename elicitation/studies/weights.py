"""Where each group's weights come from: typed in, or asked of the panel in pairs."""

from collections.abc import Iterable, Mapping, Sequence

from django.db import transaction

from elicitation.models import Factor, Study
from elicitation.studies.tree import Node, groups_of


def typed_groups(study: Study) -> set[str]:
    return set(study.setup.get("typed_groups", ()))


def weighed_groups(tree: Sequence[Node]) -> dict[str, list[Node]]:
    """The groups that need weights: a factor that is alone in its group has all of it."""
    return {key: members for key, members in groups_of(tree).items() if len(members) > 1}


def compared_groups(study: Study, tree: Sequence[Node]) -> dict[str, list[Node]]:
    typed = typed_groups(study)
    return {key: members for key, members in weighed_groups(tree).items() if key not in typed}


def untyped(study: Study, tree: Sequence[Node]) -> list[Node]:
    """The factors that lack the weight which their group expects to be typed in."""
    typed = typed_groups(study)
    groups = [members for key, members in weighed_groups(tree).items() if key in typed]
    return [node for members in groups for node in members if node.weight is None]


@transaction.atomic
def set_source(study: Study, groups: Iterable[str], *, typed: bool) -> None:
    """Typed weights are kept when a group goes to the panel, so the choice can be undone."""
    study.lock()
    before = typed_groups(study)
    study.set_up(
        weights_chosen=True, typed_groups=sorted(before | set(groups) if typed else before - set(groups))
    )


@transaction.atomic
def type_weights(study: Study, group: str, weights: Mapping[str, float]) -> None:
    set_source(study, [group], typed=True)
    factors = list(study.factors.filter(key__in=weights))
    for factor in factors:
        factor.weight = weights[factor.key]
    Factor.objects.bulk_update(factors, ["weight"])
