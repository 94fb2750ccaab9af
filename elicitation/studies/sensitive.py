"""Which of a study's factors concern health, personality or private life."""

from collections.abc import Iterable
from typing import NamedTuple

from elicitation.models import Study
from elicitation.studies.tree import Node, outline


class Sensitivity(NamedTuple):
    """By key. A factor that is in neither has been deleted, and stays as an analysis recorded it."""

    marked: frozenset[str]
    cleared: frozenset[str]

    def covers(self, key: str, was_marked: bool) -> bool:
        return key in self.marked or (was_marked and key not in self.cleared)


def marked_in(tree: Iterable[Node]) -> set[str]:
    """All that lies under a sensitive group is sensitive."""
    found: set[str] = set()
    for node in tree:
        if node.sensitive or node.parent in found:
            found.add(node.key)
    return found


def marked_apart(study: Study) -> list[str]:
    """Those with no row to mark: a method's fixed criteria, and deleted factors, which results still hold."""
    return list(study.setup.get("sensitive", ()))


def sensitivity_of(study: Study) -> Sensitivity:
    marked = frozenset(marked_in(tree := outline(study)))
    return Sensitivity(marked.union(marked_apart(study)), frozenset(node.key for node in tree) - marked)
