"""Whether the answers in a bundle are still those that its runs were computed from."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from assessments.exchange.bundles.layout import Bundle
from assessments.runs.structures import Snapshot
from elicitation.structures import Frozen, load


class _Response(Frozen):
    id: int
    round: int
    expert: int
    changed_at: datetime
    submitted_at: datetime | None


class _Tally(Frozen):
    round: int
    subject: int
    counts: object
    changed_at: datetime


class Mismatch(NamedTuple):
    """`is_explained` if the bundle records a change after the run, which is no fault."""

    text: str
    is_explained: bool


class BundledAnswers:
    def __init__(self, bundle: Bundle) -> None:
        self.experts, self.subjects, self.rounds = (
            {row["id"]: row["number"] for row in bundle.rows(name)}
            for name in ("experts", "subjects", "rounds")
        )
        self.responses = [load(row, _Response) for row in bundle.rows("responses")]
        self.tallies = [load(row, _Tally) for row in bundle.rows("tallies")]
        self.values: dict[int, dict[str, object]] = {}
        for _id, response, question, value, *_rest in bundle.content["answers"].rows:
            if value is not None:
                self.values.setdefault(response, {})[question] = value

    def mismatches(self, snapshot: Snapshot, round_id: int, taken_at: datetime) -> Iterator[Mismatch]:
        for earlier in snapshot.earlier:
            for own in (id_ for id_, number in self.rounds.items() if number == earlier.round):
                yield from self.mismatches(earlier, own, taken_at)
        where = f"Round {self.rounds[round_id]}"
        responses = {str(self.experts[r.expert]): r for r in self.responses if r.round == round_id}
        for expert, analysed in snapshot.answers().items():
            if not (response := responses.pop(expert, None)):
                is_removed = int(expert) not in self.experts.values()
                yield Mismatch(
                    f"{where}, expert {expert}: "
                    f"{'removed since' if is_removed else 'the response is missing'}.",
                    is_removed,
                )
                continue
            given = {
                key: value
                for key, value in self.values.get(response.id, {}).items()
                if snapshot.covers(expert, key)
            }
            for text in _differing(analysed, given):
                yield Mismatch(f"{where}, expert {expert}, {text}", response.changed_at > taken_at)
        for expert, response in responses.items():
            if (
                response.submitted_at
                and snapshot.experts
                and expert not in snapshot.uncounted
                and response.id in self.values
            ):
                yield Mismatch(
                    f"{where}, expert {expert}: their answers are not in the analysis.",
                    response.changed_at > taken_at,
                )
        counted = snapshot.tallied()
        for tally in (tally for tally in self.tallies if tally.round == round_id):
            subject = str(self.subjects[tally.subject])
            given = {
                key: row
                for key, row in load(tally.counts, dict[str, list[int]]).items()
                if any(row) and snapshot.covers("", key)
            }
            for text in _differing(counted.get(subject, {}), given):
                yield Mismatch(
                    f"{where}, the counts of subject {subject}, {text}", tally.changed_at > taken_at
                )


def _differing(analysed: Mapping[str, object], given: Mapping[str, object]) -> Iterator[str]:
    for key in dict.fromkeys([*analysed, *given]):
        if (before := analysed.get(key)) != (now := given.get(key)):
            yield f"question {key}: analysed {_said(before)}, but the bundle has {_said(now)}."


def _said(value: object) -> str:
    return "no answer" if value is None else str(value)[:80]
