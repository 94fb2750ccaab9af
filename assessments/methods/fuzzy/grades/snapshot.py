"""What a grades run takes from the database, and the arrays that it makes of that.

An expert's votes on one subject are a ballot: a character for each leaf, the grade's place or a dash.
"""

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from assessments.methods.fuzzy.weights import weigh_tree
from assessments.presenting.findings import listing
from assessments.runs.analysis import Json
from assessments.runs.execution import has_newer_answers
from assessments.runs.snapshots import submitted_answers
from elicitation.methods.fuzzy.grades import vote_key
from elicitation.methods.fuzzy.places import GRADES, WEIGHTS
from elicitation.methods.fuzzy.scale import as_stored, fits_votes, scale_of
from elicitation.models import Round, Study
from elicitation.rules.refusals import Refusal
from elicitation.studies.tree import outline, paths_of, pruned
from elicitation.studies.weights import compared_groups, typed_groups
from elicitation.web.navigation import COLLECT
from hra_core import FactorTree
from hra_core.arrays import Floats


def take(study: Study, round_: Round, options: Json) -> Json:
    assert round_.opened_at
    scale = scale_of(study)
    if not fits_votes(scale, round_.definition["grades"]):
        raise Refusal(
            _("This round's experts voted with other grades: %s. Set the grades back to analyse it.")
            % ", ".join(round_.definition["grades"]),
            GRADES.link(study),
        )
    weights = _weights(study, round_, options.get("weights_run"))
    leaves = [row["key"] for row in weights["tree"] if not row["is_group"]]
    return {
        **weights,
        **_votes(study, round_, leaves, options),
        "scale": {**as_stored(scale), "names": round_.definition["grades"]},
        "date": options.get("date") or round_.opened_at.date().isoformat(),
    }


def tree_of(snapshot: Json) -> FactorTree:
    places = {row["key"]: place for place, row in enumerate(snapshot["tree"])}
    return FactorTree(
        [places.get(row["parent"]) for row in snapshot["tree"]], [row["local"] for row in snapshot["tree"]]
    )


def leaves_of(snapshot: Json) -> list[Json]:
    return [row for row in snapshot["tree"] if not row["is_group"]]


def ballots_of(snapshot: Json) -> NDArray[np.int8]:
    """Ballots × leaves, with a grade's place or −1."""
    characters = np.frombuffer("".join(text for *_who, text in snapshot["ballots"]).encode(), np.int8)
    return np.maximum(characters - ord("0"), -1).astype(np.int8).reshape(-1, len(leaves_of(snapshot)))


def counts_of(snapshot: Json) -> Floats:
    """The votes known only as counts, as subjects × leaves × grades."""
    counts = np.zeros((len(snapshot["subjects"]), len(leaves_of(snapshot)), len(snapshot["scale"]["names"])))
    for place, subject in enumerate(snapshot["subjects"]):
        if tally := snapshot["tallies"].get(subject):
            counts[place] = tally["counts"]
    return counts


def votes_of(snapshot: Json) -> Floats:
    """Counts and weighted ballots together. A counted vote weighs as much as the average expert's."""
    counts, grades = counts_of(snapshot), ballots_of(snapshot)
    places = {subject: place for place, subject in enumerate(snapshot["subjects"])}
    voices = dict(zip(snapshot["experts"], snapshot["voices"], strict=True))
    rated = np.array([places[subject] for subject, *_rest in snapshot["ballots"]], dtype=np.intp)
    voice = np.array([voices[expert] for _subject, expert, _text in snapshot["ballots"]])
    cells = (rated[:, None] * counts.shape[1] + np.arange(counts.shape[1])) * counts.shape[2] + grades
    weights = np.broadcast_to(voice[:, None], grades.shape)[grades >= 0]
    return counts + np.bincount(cells[grades >= 0], weights, counts.size).reshape(counts.shape)


def _weights(study: Study, round_: Round, number: int | None) -> Json:
    """Today's tree and weights, cut down to the factors that the round asked about."""
    asked = {factor["key"]: factor["name"] for factor in round_.definition["factors"]}
    whole = outline(study)
    tree = pruned(whole, asked)
    if not tree:
        raise Refusal(
            _("Every factor that this round asked about has since been deleted. Start another round."),
            COLLECT.link(study),
        )
    for node in tree:
        node["name"] = asked.get(node["key"], node["name"])
    source = None
    if compared_groups(study, tree):
        finished = study.runs.done().filter(kind="pairs")
        if not (source := (finished.filter(number=number) if number else finished).first()):
            raise Refusal(
                _(
                    "Some weights are to come from the panel. Analyse a round of pairs first, or type them "
                    "in."
                ),
                WEIGHTS.link(study),
            )
    compared = {key: group["weights"] for key, group in source.result["groups"].items()} if source else {}
    rows = weigh_tree(tree, typed_groups(study), compared)
    if lacking := dict.fromkeys(row["parent"] for row in rows if row["local"] is None):
        raise Refusal(
            _("Not every factor has a weight in: %s. Type them in, or hold a round of pairs.")
            % listing([paths_of(tree)[group] for group in lacking]),
            WEIGHTS.link(study),
        )
    kept = {node["key"] for node in tree}
    return {
        "tree": rows,
        "weights_run": source and source.number,
        "weights_doubt": source.finding.doubt if source else "",
        "weights_are_stale": bool(source and has_newer_answers(source)),
        "dropped": [name for key, name in asked.items() if key not in kept],
        "unasked": [node["name"] for node in whole if not node["is_group"] and node["key"] not in kept],
    }


def _votes(study: Study, round_: Round, leaves: list[str], options: Json) -> Json:
    nobody = [0] * len(round_.definition["grades"])
    tallies = {
        str(number): {"source": source, "counts": [counts.get(leaf, nobody) for leaf in leaves]}
        for number, source, counts in round_.tallies.values_list("subject__number", "source", "counts")
    }
    answers = submitted_answers(round_, options, allow_none=bool(tallies))
    roster = round_.definition["roster"]
    subjects = dict.fromkeys(map(str, study.subjects.values_list("number", flat=True)))
    ballots, comments = [], []
    for expert in answers["experts"]:
        values, said = answers["values"][expert], answers["comments"].get(expert, {})
        for subject in filter(subjects.__contains__, map(str, roster["assigned"].get(expert, ()))):
            keys = [vote_key(subject, leaf) for leaf in leaves]
            ballots.append(
                [subject, expert, "".join("-" if (v := values.get(key)) is None else str(v) for key in keys)]
            )
            comments += [[subject, expert, at, said[key]] for at, key in enumerate(keys) if key in said]
    return {
        "subjects": list(subjects),
        **{part: held for part, held in answers.items() if part != "values"},
        "ballots": ballots,
        "tallies": tallies,
        "comments": comments,
    }
