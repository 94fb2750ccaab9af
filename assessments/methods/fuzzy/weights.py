"""Weights on a whole tree, from those typed in and those that the panel's pairs gave."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from elicitation.studies.tree import TOP, Node, groups_of


def weigh_tree(
    tree: Sequence[Node], typed: Collection[str], compared: Mapping[str, Mapping[str, float]]
) -> list[dict[str, Any]]:
    """Each factor with its `local` and `global` weight, and their `source`.

    A factor that has left its group passes its weight to the rest. A group that has a member with no
    weight has None throughout, and so has all that lies under it.
    """
    local: dict[str, float | None] = {}
    sources = {}
    for group, members in groups_of(tree).items():
        if len(members) == 1:
            given: list[float | None] = [1.0]
        else:
            given = [
                n["weight"] if group in typed else compared.get(group, {}).get(n["key"]) for n in members
            ]
        sources[group] = "alone" if len(members) == 1 else "typed" if group in typed else "panel"
        total = sum(filter(None, given))
        for node, weight in zip(members, given, strict=True):
            local[node["key"]] = weight / total if weight and all(given) else None
    overall: dict[str, float | None] = {TOP: 1.0}
    for node in tree:
        above, own = overall[node["parent"]], local[node["key"]]
        overall[node["key"]] = above * own if above and own else None
    return [
        {
            **node,
            "local": local[node["key"]],
            "global": overall[node["key"]],
            "source": sources[node["parent"]],
        }
        for node in tree
    ]


def heaviest(rows: Sequence[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """The leaves that have a weight, heaviest first."""
    leaves = [row for row in rows if not row["is_group"] and row["global"] is not None]
    return sorted(leaves, key=lambda row: -round(row["global"], 12))
