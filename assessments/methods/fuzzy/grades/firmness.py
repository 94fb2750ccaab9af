"""How firm each subject's grade is. Their own raters are left out and drawn again; the weights stay fixed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.methods.fuzzy.grades.snapshot import ballots_of, counts_of, tree_of
from assessments.presenting.figures import figure
from assessments.presenting.findings import ExpertNames, any_of
from assessments.runs.analysis import Json
from assessments.runs.firmness import is_weighted
from assessments.scoring.bands import Bands
from elicitation.methods.fuzzy.scale import scale_from
from hra_core.arrays import listed
from hra_core.fuzzy import score_panels
from hra_core.grading import band
from hra_core.robustness import try_panels

# Subjects are tried together up to this many leaves in all, which keeps the arrays to some tens of MB.
LEAVES_PER_BATCH = 2_000


def add_firmness(snapshot: Json, subjects: list[Json], operator: str, seed: int) -> None:
    """Give each subject an `interval`, the `swings` of their grade, and their score with `equal` weights."""
    tree, scale, ballots, counts = (
        tree_of(snapshot),
        scale_from(snapshot["scale"]),
        ballots_of(snapshot),
        counts_of(snapshot),
    )
    voices = dict(zip(snapshot["experts"], snapshot["voices"], strict=True))
    rows: dict[str, dict[str, int]] = {}
    for row, (subject, expert, text) in enumerate(snapshot["ballots"]):
        if text.strip("-"):
            rows.setdefault(subject, {})[expert] = row
    by_raters: dict[tuple[str, ...], list[int]] = {}
    for place, entry in enumerate(subjects):
        entry |= {"interval": None, "swings": [], "equal": entry["score"]}
        if entry["id"] in rows and entry["score"] is not None:
            by_raters.setdefault(tuple(rows[entry["id"]]), []).append(place)
    size = max(1, LEAVES_PER_BATCH // counts.shape[1])
    for raters, places in by_raters.items():
        for batch in (places[start : start + size] for start in range(0, len(places), size)):
            theirs = ballots[[[rows[subjects[place]["id"]][expert] for place in batch] for expert in raters]]
            scores = partial(score_panels, theirs, counts[batch], tree, scale, operator)
            trial = try_panels(scores, np.array([voices[expert] for expert in raters]), seed=seed)
            columns = (
                trial.low,
                trial.high,
                trial.equal,
                band(trial.without, scale.floors).T.astype(np.float64),
            )
            for place, low, high, equal, bands in zip(batch, *map(listed, columns), strict=True):
                entry = subjects[place]
                entry |= {"interval": None if low is None else [low, high], "equal": equal}
                if entry["grade"] is not None:
                    entry["swings"] = [
                        [e, int(b)] for e, b in zip(raters, bands, strict=False) if b != entry["grade"]
                    ]


def bands_in(snapshot: Json) -> Bands:
    return Bands(snapshot["scale"]["names"], snapshot["scale"]["floors"])


def about_all(snapshot: Json, subjects: list[Json]) -> Iterator[str]:
    graded, floors = (
        [subject for subject in subjects if subject["grade"] is not None],
        snapshot["scale"]["floors"],
    )
    bands = bands_in(snapshot)
    if tried := [subject for subject in graded if subject["interval"]]:
        values = {"total": len(tried), "count": sum(bool(subject["swings"]) for subject in tried)}
        yield (
            ngettext(
                "%(count)d of %(total)d grades changes if one of its raters is left out.",
                "%(count)d of %(total)d grades change if one of their raters is left out.",
                values["count"],
            )
            % values
        )
        yield _("Grades that are too close to another band to be sure of: %d.") % sum(
            bool(bands.near(s["score"], s["interval"])) for s in tried
        )
    if graded and is_weighted(snapshot):
        yield _(
            "With equal expert weights, no score differs by more than %(points)s, and "
            "grades differ for %(count)d."
        ) % {
            "points": figure(max(abs(subject["equal"] - subject["score"]) for subject in graded), 2),
            "count": sum(band(subject["equal"], floors) != subject["grade"] for subject in graded),
        }


def about_subject(snapshot: Json, subject: Json, experts: ExpertNames) -> Iterator[str]:
    names = snapshot["scale"]["names"]
    if subject["grade"] is not None and subject["interval"]:
        if not subject["swings"]:
            yield _("The grade stays “%s” whichever expert is left out.") % names[subject["grade"]]
        for place in sorted({place for _expert, place in subject["swings"]}):
            who = any_of([expert for expert, got in subject["swings"] if got == place], experts)
            yield _("The grade becomes “%(grade)s” if %(who)s is left out.") % {
                "grade": names[place],
                "who": who,
            }
        for name in bands_in(snapshot).near(subject["score"], subject["interval"]):
            yield _("The interval reaches into the band “%s”.") % name
    if subject["score"] is not None and is_weighted(snapshot):
        yield _("With equal expert weights the score is %s.") % figure(subject["equal"], 2)
