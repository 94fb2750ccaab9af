"""Weights on a whole tree, from those typed in and those that the panel's pairs gave."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import msgspec
from django.utils.translation import gettext as _

from assessments.presenting.description import READING
from assessments.presenting.figures import decimals
from assessments.presenting.tables import Cell, Table
from elicitation.structures import fields_of
from elicitation.studies.tree import TOP, Node, groups_of, paths_of


class Weighted(Node):
    """`local` is a factor's weight in its group, and `overall` the product of those down the tree."""

    local: float | None
    overall: float | None = msgspec.field(name="global")
    source: Literal["alone", "typed", "panel"]


def weigh_tree(
    tree: Sequence[Node], typed: Collection[str], compared: Mapping[str, Mapping[str, float]]
) -> list[Weighted]:
    """A factor that has left its group passes its weight to the rest.

    A group that has a member with no weight has None throughout, and so has all that lies under it.
    """
    local: dict[str, float | None] = {}
    sources: dict[str, Literal["alone", "typed", "panel"]] = {}
    for group, members in groups_of(tree).items():
        if len(members) == 1:
            given: list[float | None] = [1.0]
        else:
            given = [n.weight if group in typed else compared.get(group, {}).get(n.key) for n in members]
        sources[group] = "alone" if len(members) == 1 else "typed" if group in typed else "panel"
        total = sum(filter(None, given))
        for node, weight in zip(members, given, strict=True):
            local[node.key] = weight / total if weight and all(given) else None
    overall: dict[str, float | None] = {TOP: 1.0}
    for node in tree:
        above, own = overall[node.parent], local[node.key]
        overall[node.key] = above * own if above and own else None
    return [
        Weighted(
            **fields_of(node), local=local[node.key], overall=overall[node.key], source=sources[node.parent]
        )
        for node in tree
    ]


def heaviest(tree: Sequence[Weighted]) -> dict[str, float]:
    """By key, the weights of the leaves that have one, heaviest first."""
    leaves = [(row.key, row.overall) for row in tree if not row.is_group and row.overall is not None]
    return dict(sorted(leaves, key=lambda leaf: -round(leaf[1], 12)))


def indented(node: Node) -> str:
    """The classes of a factor's row in a table."""
    return f"depth-{node.depth}" + " group" * node.is_group


def weights_table(tree: Sequence[Weighted]) -> Table[Weighted]:
    paths, sources = (
        paths_of(tree),
        {"panel": _("Panel"), "typed": _("Typed in"), "alone": _("Alone in its group")},
    )
    return (
        Table(_("Weights"), tree)
        .column(_("Factor"), lambda row: Cell(paths[row.key], row.name))
        .column(_("In its group"), lambda row: row.local, shown=decimals(4))
        .column(_("Overall"), lambda row: row.overall, shown=decimals(4))
        .column(_("Source"), lambda row: sources[row.source], is_late=True, media=READING)
        .rows(style=indented)
    )
