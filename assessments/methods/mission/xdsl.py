"""A mission's network as XDSL, the file format of GeNIe.

In GeNIe's tables the last parent changes fastest, but pyAgrum reads them with the first parent fastest, and
neither notices a file that was meant for the other. So each gets its own, with the parents in its order.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.utils.translation import gettext as _

from hra_core import InputError, Mission
from hra_core.nodes import Node, nodes_of

TOOLS = {"genie": "GeNIe", "pyagrum": "pyAgrum"}
MOST_NUMBERS = 5_000_000
WIDTH, HEIGHT, GAP = 150, 44, 40


def to_xdsl(mission: Mission, title: str, tool: str) -> bytes:
    nodes = nodes_of(mission)
    if (numbers := sum(node.rows * len(node.states) for node in nodes)) > MOST_NUMBERS:
        raise InputError(
            _(
                "Written out, this network's tables hold %(numbers)s numbers, and the limit is %(most)s. "
                "Drop levels that never occur, or export fewer phases."
            )
            % {"numbers": f"{numbers:,}", "most": f"{MOST_NUMBERS:,}"}
        )
    uses = Counter(node.label for node in nodes)
    root = Element("smile", version="1.0", id="Mission")
    tables = SubElement(root, "nodes")
    layout = SubElement(
        SubElement(root, "extensions"),
        "genie",
        version="1.0",
        app="Concord",
        name=f"{title} (for {TOOLS[tool]} only)",
    )
    for node in nodes:
        table = SubElement(tables, "cpt", id=node.key)
        for state in _identifiers(node.states):
            SubElement(table, "state", id=state)
        if parents := node.parents if tool == "genie" else node.parents[::-1]:
            SubElement(table, "parents").text = " ".join(parent.key for parent in parents)
        SubElement(table, "probabilities").text = " ".join(map(repr, node.table().ravel().tolist()))
        shown = SubElement(layout, "node", id=node.key)
        # pyAgrum knows a node by this name, and a PSF may be called the same as a stage.
        SubElement(shown, "name").text = node.label if uses[node.label] == 1 else f"{node.label} ({node.key})"
        SubElement(shown, "interior", color="e6f2f4")
        SubElement(shown, "outline", color="0f6674")
        SubElement(shown, "font", color="000000", name="Arial", size="8")
        SubElement(shown, "position").text = _position(node)
    indent(root)
    document: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return document


def _identifiers(names: Sequence[str]) -> list[str]:
    """GeNIe takes only ASCII letters, digits and underscores, starting with a letter."""
    plain = [unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode() for name in names]
    words = [re.sub(r"\W+", "_", name).strip("_") for name in plain]
    if len(set(words)) == len(words) and all(word[:1].isalpha() for word in words):
        return words
    return [f"Level{place}_{word}".rstrip("_") for place, word in enumerate(words, start=1)]


def _position(node: Node) -> str:
    """Each phase has a column of PSFs and, beside it, a column of stages."""
    row = len(node.mission.stages) if node.kind == "mission" else node.place
    left, top = GAP + (2 * node.phase + (node.kind != "psf")) * (WIDTH + GAP), GAP + row * (HEIGHT + GAP)
    return f"{left} {top} {left + WIDTH} {top + HEIGHT}"
