"""A study's factors as an outline: rows that rounds and runs can store as they are."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elicitation.models import Factor, Study
from elicitation.structures import Frozen

# Stands for the parent of the factors that have none.
TOP = "top"


class Node(Frozen):
    key: str
    name: str
    description: str
    parent: str
    depth: int
    is_group: bool
    weight: float | None
    sensitive: bool


@dataclass(frozen=True)
class NewFactor:
    name: str
    description: str = ""
    children: list["NewFactor"] = field(default_factory=list)
    weight: float | None = None
    sensitive: bool = False
    key: str = ""


def outline(study: Study) -> list[Node]:
    """Every factor, each followed by what lies under it."""
    children: dict[int | None, list[Factor]] = {}
    for factor in study.factors.all():
        children.setdefault(factor.parent_id, []).append(factor)

    def under(parent: int | None, key: str, depth: int) -> Iterator[Node]:
        for f in children.get(parent, ()):
            yield Node(f.key, f.name, f.description, key, depth, f.pk in children, f.weight, f.sensitive)
            yield from under(f.pk, f.key, depth + 1)

    return list(under(None, TOP, 0))


def groups_of(tree: Sequence[Node]) -> dict[str, list[Node]]:
    """The members of each group, by the group's key, starting with TOP."""
    groups: dict[str, list[Node]] = {}
    for node in tree:
        groups.setdefault(node.parent, []).append(node)
    return groups


def paths_of(tree: Sequence[Node]) -> dict[str, str]:
    """Each factor's name after those of the groups above it, and a name for TOP."""
    paths = {TOP: _("Top level")}
    for node in tree:
        above = "" if node.parent == TOP else f"{paths[node.parent]} › "
        paths[node.key] = above + node.name
    return paths


def names_of(tree: Sequence[Node]) -> dict[str, str]:
    """By key. A name that several leaves share, or several groups, comes after those of the groups above."""
    uses, paths = Counter((node.is_group, node.name) for node in tree), paths_of(tree)
    return {node.key: node.name if uses[node.is_group, node.name] == 1 else paths[node.key] for node in tree}


def leaf_names(tree: Sequence[Node]) -> dict[str, str]:
    names = names_of(tree)
    return {node.key: names[node.key] for node in tree if not node.is_group}


def branch(tree: Sequence[Node], key: str) -> list[Node]:
    """A factor and all that lies under it."""
    found: dict[str, Node] = {}
    for node in tree:
        if node.key == key or node.parent in found:
            found[node.key] = node
    return list(found.values())


def pruned(tree: Sequence[Node], leaves: Collection[str]) -> list[Node]:
    """The tree with only these leaves, and the groups that lead to them."""
    needed: set[str] = set()
    for node in reversed(tree):
        if node.key in (needed if node.is_group else leaves):
            needed |= {node.key, node.parent}
    return [node for node in tree if node.key in needed]
