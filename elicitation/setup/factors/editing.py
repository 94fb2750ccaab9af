"""Changing a study's factors. Rounds that have opened keep the factors they opened with."""

from collections.abc import Collection, Iterable, Sequence

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from elicitation.models import Factor, Study
from elicitation.models.studies import new_key
from elicitation.rules import limits
from elicitation.rules.labels import repeated
from elicitation.rules.refusals import Refusal
from elicitation.studies.scopes import set_scope
from elicitation.studies.sensitive import marked_apart, marked_in
from elicitation.studies.tree import TOP, NewFactor, branch, groups_of, outline


@transaction.atomic
def add_factors(study: Study, new: Sequence[NewFactor], under: str = TOP) -> int:
    """Add factors with all that lies under them, and return how many that was."""
    study.lock()
    parent, before = _group(study, under), study.factors.count()
    _require_distinct([*_names(study, parent), *(factor.name for factor in new)])
    position, added = _next_position(study), 0
    level = [(parent, factor) for factor in new]
    while level:
        added += len(level)
        if before + added > limits.FACTORS:
            raise Refusal(_("A study can have at most %d factors.") % limits.FACTORS)
        rows = Factor.objects.bulk_create(
            Factor(
                study=study,
                parent=above,
                key=factor.key or new_key(),
                name=factor.name,
                description=factor.description,
                weight=factor.weight,
                sensitive=factor.sensitive,
                position=place,
            )
            for place, (above, factor) in enumerate(level, position)
        )
        for _above, factor in level:
            _require_distinct(child.name for child in factor.children)
        level = [
            (row, child) for row, (_above, made) in zip(rows, level, strict=True) for child in made.children
        ]
    _require_shallow(study)
    return added


def copies_of_factors(study: Study) -> list[NewFactor]:
    """They keep their keys, to which the rest of a study's set-up refers."""
    groups = groups_of(outline(study))

    def under(parent: str) -> list[NewFactor]:
        return [
            NewFactor(n.name, n.description, under(n.key), n.weight, n.sensitive, n.key)
            for n in groups.get(parent, ())
        ]

    return under(TOP)


@transaction.atomic
def edit_factor(
    factor: Factor, name: str, description: str, under: str = "", sensitive: bool = False, scope: str = ""
) -> None:
    study = factor.study
    study.lock()
    parent = _group(study, under) if under else factor.parent
    if parent != factor.parent:
        if under in [node.key for node in branch(outline(study), factor.key)]:
            raise Refusal(_("A group cannot be moved into itself."))
        # A typed weight means something only beside the siblings that it was typed with.
        factor.parent, factor.position, factor.weight = parent, _next_position(study), None
    _require_distinct([*_names(study, parent, without=factor), name])
    factor.name, factor.description, factor.sensitive = name, description, sensitive
    factor.save()
    set_scope(study, factor.key, scope)
    _require_shallow(study)


@transaction.atomic
def move_factor(factor: Factor, *, up: bool) -> None:
    factor.study.lock()
    siblings = list(factor.study.factors.filter(parent=factor.parent_id))
    here = siblings.index(factor)
    there = here - 1 if up else here + 1
    if 0 <= there < len(siblings):
        first, second = siblings[here], siblings[there]
        first.position, second.position = second.position, first.position
        Factor.objects.bulk_update([first, second], ["position"])


def drop_sensitive_factors(study: Study) -> None:
    drop_factors(study, set(study.factors.filter(sensitive=True).values_list("key", flat=True)))


@transaction.atomic
def drop_factors(study: Study, keys: Collection[str]) -> None:
    """A group that this empties goes too, or it would be put to the experts as a factor itself."""
    study.lock()
    tree = outline(study)
    dropped = {inner.key for key in keys for inner in branch(tree, key)}
    for group, members in reversed(groups_of(tree).items()):
        if all(member.key in dropped for member in members):
            dropped.add(group)
    delete_factors(study, dropped)


@transaction.atomic
def delete_factors(study: Study, keys: Collection[str]) -> None:
    """With all that lies under them. Results keep them, so what was sensitive must stay so."""
    study.lock()
    marked = marked_in(outline(study))
    study.factors.filter(key__in=keys).delete()
    if gone := marked.difference(study.factors.values_list("key", flat=True)):
        study.set_up(sensitive=[*marked_apart(study), *sorted(gone)])


def _group(study: Study, key: str) -> Factor | None:
    if key == TOP:
        return None
    if group := study.factors.filter(key=key).first():
        return group
    raise Refusal(_("That group has been deleted. Choose another."))


def _names(study: Study, parent: Factor | None, without: Factor | None = None) -> list[str]:
    return [factor.name for factor in study.factors.filter(parent=parent) if factor != without]


def _next_position(study: Study) -> int:
    last: int = study.factors.aggregate(last=Max("position", default=-1))["last"]
    return last + 1


def _require_distinct(names: Iterable[str]) -> None:
    if twice := repeated(names):
        problem = _("“%s” would be listed twice. Give each factor its own name.")
        raise Refusal("\n".join(problem % name for name in twice))


def _require_shallow(study: Study) -> None:
    for node in outline(study):
        if node.depth >= limits.TREE_DEPTH:
            raise Refusal(
                _("“%(name)s” would lie too deep. A tree can have %(most)d levels.")
                % {"name": node.name, "most": limits.TREE_DEPTH}
            )
