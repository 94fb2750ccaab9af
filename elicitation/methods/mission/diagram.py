"""Where the parts of a mission's network go on its diagram.

Each phase is a column: its PSFs on top, then its stages, then the mission so far. A line runs down from
each PSF, with a dot at every stage that it acts on.
"""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from elicitation.methods.mission.plan import Plan, link_into, stages_under
from elicitation.studies.dependence import DEPENDENCE_NAMES, dependence_of

BOX, LANE, GUTTER, HEADER = 184, 7, 40, 52
PSF_HEIGHT, PSF_STEP, STAGE_HEIGHT, STAGE_STEP = 24, 29, 44, 66
CHARACTERS = 25


@dataclass(frozen=True)
class Box:
    """`node` is the key of the network's node."""

    node: str
    kind: str
    x: int
    y: int
    height: int
    name: str
    figure: str

    width = BOX

    @property
    def short_name(self) -> str:
        return _shortened(self.name, CHARACTERS)

    @property
    def name_offset(self) -> int:
        return 18 if self.figure else self.height // 2 + 5


@dataclass(frozen=True)
class Diagram:
    """`figures` are written in the nodes that they are keyed by."""

    plan: Plan
    figures: Mapping[str, str] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return self._left(len(self.plan.phases) - 1) + BOX + 2

    @property
    def height(self) -> int:
        return self._stage_top(len(self.plan.stages)) + STAGE_HEIGHT + 2

    def headings(self) -> Iterator[tuple[int, str, str]]:
        for at, phase in enumerate(self.plan.phases):
            if link := link_into(self.plan, at):
                note = _("%s dependence") % DEPENDENCE_NAMES[dependence_of(link)]
            else:
                note = _("Dependence not set") if at else _("First phase")
            yield self._left(at), _shortened(phase.name, CHARACTERS - 5), note

    def boxes(self) -> Iterator[Box]:
        stages = self.plan.stages
        for at in range(len(self.plan.phases)):
            rows = [
                *(
                    (f"psf_{at + 1}_{n + 1}", self._psf_top(n), psf.name)
                    for n, psf in enumerate(self.plan.psfs)
                ),
                *(
                    (f"stage_{at + 1}_{n + 1}", self._stage_top(n), stage.name)
                    for n, stage in enumerate(stages)
                ),
                (f"mission_{at + 1}", self._stage_top(len(stages)), _("Mission so far")),
            ]
            for node, top, name in rows:
                kind = node.partition("_")[0]
                height = PSF_HEIGHT if kind == "psf" else STAGE_HEIGHT
                yield Box(node, kind, self._left(at), top, height, name, self.figures.get(node, ""))

    def paths(self) -> Iterator[tuple[str, str]]:
        """Each line's kind, and its SVG path."""
        stages = len(self.plan.stages)
        for at in range(len(self.plan.phases)):
            left, junctions = self._left(at), list(self._junctions(at))
            for psf, x, y in {psf: (psf, x, y) for psf, x, y in junctions}.values():
                yield "lane", f"M{left} {self._psf_top(psf) + PSF_HEIGHT // 2}H{x}V{y}"
            for x, y in {y: (x, y) for _psf, x, y in reversed(junctions)}.values():
                yield "lane arrow", f"M{x} {y}H{left}"
            for row in range(stages):
                yield (
                    "arrow",
                    f"M{left + BOX // 2} {self._stage_top(row) + STAGE_HEIGHT}V{self._stage_top(row + 1)}",
                )
            depends = dependence_of(link_into(self.plan, at)) != "zero"
            for row in range(0 if depends else stages, stages + 1) if at else ():
                kind = "arrow" if row == stages else "dependence arrow"
                yield kind, f"M{self._left(at - 1) + BOX} {self._stage_top(row) + 13}H{left}"

    def dots(self) -> list[tuple[int, int]]:
        return [(x, y) for at in range(len(self.plan.phases)) for _psf, x, y in self._junctions(at)]

    def _junctions(self, at: int) -> Iterator[tuple[int, int, int]]:
        for place, psf in enumerate(self.plan.psfs):
            x = self._left(at) - 12 - LANE * (len(self.plan.psfs) - place)
            for stage in stages_under(self.plan, psf):
                yield place, x, self._stage_top(self.plan.stages.index(stage)) + STAGE_HEIGHT - 11

    def _left(self, at: int) -> int:
        lanes = 16 + LANE * len(self.plan.psfs)
        return lanes + at * (lanes + BOX + GUTTER)

    def _psf_top(self, place: int) -> int:
        return HEADER + place * PSF_STEP

    def _stage_top(self, place: int) -> int:
        return self._psf_top(len(self.plan.psfs)) + 14 + place * STAGE_STEP


def _shortened(name: str, room: int) -> str:
    """`room` is in small Latin letters, which are narrower than capitals and most other scripts."""
    used = 0.0
    for end, character in enumerate(name):
        is_narrow = character.isascii() and not character.isupper() and character not in "mw"
        used += 1.9 if unicodedata.east_asian_width(character) in "WF" else 1 if is_narrow else 1.3
        if used > room + 1:
            return name[: end - 1] + "…"
    return name
