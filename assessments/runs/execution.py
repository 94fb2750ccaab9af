"""Starting and executing runs. The row is the truth; the queue only says when to look at it."""

import json
import logging
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import version
from typing import Any

import msgspec
from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Max
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.models import Run, Runs
from assessments.runs.analysis import AnyAnalysis, AnyOutcome, Outcome, abridge, analysis_of
from assessments.runs.panels import described
from assessments.runs.snapshots import digest, revisions
from assessments.runs.structures import Options, Snapshot
from assessments.runs.weights import weights_from
from elicitation.models import Answer, Round, Study, User
from elicitation.rules.refusals import Refusal
from elicitation.structures import dump, load
from elicitation.studies.history import record
from elicitation.web.jobs import enqueue, heartbeat
from elicitation.web.navigation import COLLECT
from elicitation.web.preparing import MANY_ANSWERS
from hra_core import InputError, __version__

logger = logging.getLogger(__name__)

TASK = "assessments.tasks.execute_run"
MOST_ATTEMPTS = 3
NOT_TAKEN = {"snapshot": {}, "sources": "", "seed": 0}


def start_run(
    study: Study,
    kind: str,
    round_: Round | None,
    by: User,
    chosen: Mapping[str, object] | None = None,
    *,
    may_wait: bool = False,
) -> Run:
    """Queue an analysis of what is submitted now. Options that are not given take their defaults.

    If it `may_wait`, a large round is read by the worker, and what would be refused here then fails the run.
    """
    analysis = analysis_of(kind)
    if not analysis.needs_round(study):
        round_ = None
    elif not round_:
        raise Refusal(_("The panel has not voted yet. Hold a round first."), COLLECT.link(study))
    options = load({**analysis.form(None, study).defaults(), **(chosen or {})}, analysis.types[1])
    inputs = (
        NOT_TAKEN if may_wait and round_ and _is_large(round_) else _inputs(analysis, study, round_, options)
    )
    return _queue(study, by, kind=kind, round=round_, options=dump(options), **inputs)


def is_large(run_id: int) -> bool:
    round_ = Round.objects.filter(runs=run_id).first()
    return bool(round_ and _is_large(round_))


def _is_large(round_: Round) -> bool:
    return Answer.objects.filter(response__round=round_)[MANY_ANSWERS:].exists()


def _inputs(analysis: AnyAnalysis, study: Study, round_: Round | None, options: Options) -> dict[str, object]:
    # The digests are taken first, so an answer that slips in between can only make the run look stale.
    answers = digest(revisions(round_))
    return {
        "sources": _answers_digest(study, round_, options) + digest(analysis.set_up(study, round_)),
        # The same answers get the same draws, so running again cannot be used to fish for a p-value.
        "seed": int(answers[:7], 16),
        "snapshot": dump(_snapshot(analysis, study, round_, options)),
    }


def _take_inputs(run: Run, mine: Runs) -> None:
    """Again if someone was erased meanwhile, since what was read may still name them."""
    analysis = analysis_of(run.kind)
    while not run.sources:
        at, inputs = (
            timezone.now(),
            _inputs(analysis, run.study, run.round, load(run.options, analysis.types[1])),
        )
        with transaction.atomic():
            run.study.lock()
            is_kept = mine.filter(erasures=run.erasures).update(created_at=at, **inputs)
        if not (is_kept or mine.exists()):
            raise Refusal(_("Another worker has taken it over."))
        run.refresh_from_db()


def retry_run(run: Run, by: User) -> Run:
    """A new run of the same snapshot, by the method as it is today."""
    inputs = ("kind", "round", "snapshot_format", "snapshot", "options", "sources", "seed")
    return _queue(run.study, by, **{name: getattr(run, name) for name in inputs})


def has_newer_answers(run: Run) -> bool:
    if not run.sources:
        return False
    options = load(run.options, Options)
    return not run.sources.startswith(_answers_digest(run.study, run.round, options, run.revision))


def _answers_digest(study: Study, round_: Round | None, options: Options, revision: int | None = None) -> str:
    """Of the responses, and of how much each counts."""
    weights = weights_from(study, options.expert_weights, revision)
    return digest([(expert, edits, weights.get(str(expert))) for expert, edits in revisions(round_)])


def result_of(analysis: AnyAnalysis, snapshot: object, options: object, seed: int) -> Any:
    """From a stored snapshot and options, the result exactly as it reads back from the database."""
    result = analysis.compute(load(snapshot, analysis.types[0]), load(options, analysis.types[1]), seed)
    return json.loads(json.dumps(dump(result), allow_nan=False))


def _computed(analysis: AnyAnalysis, run: Run) -> AnyOutcome:
    """Reading the result back shows now, and not on its page, if it does not fit its own type."""
    snapshot, options, result = analysis.types
    stored = result_of(analysis, run.snapshot, run.options, run.seed)
    return Outcome(run, load(run.snapshot, snapshot), load(run.options, options), load(stored, result))


def _snapshot(analysis: AnyAnalysis, study: Study, round_: Round | None, options: Options) -> Snapshot:
    """A follow-up takes the rounds before too, oldest first, so that one run's options cover them all."""
    snapshot = analysis.snapshot(study, round_, options)
    if not round_ or not round_.follows_id:
        return snapshot
    latest, earlier = round_, list[Snapshot]()
    while round_ := round_.follows:
        with suppress(Refusal):
            without_comments = analysis.snapshot(study, round_, options).rewritten(lambda *_comment: "", str)
            earlier.insert(
                0, msgspec.structs.replace(without_comments, round=round_.number, ordinal=round_.ordinal)
            )
    return msgspec.structs.replace(snapshot, round=latest.number, ordinal=latest.ordinal, earlier=earlier)


def is_stale(run: Run) -> bool:
    if not run.sources:
        return False
    return has_newer_answers(run) or not run.sources.endswith(
        digest(analysis_of(run.kind).set_up(run.study, run.round))
    )


def execute(run_id: int) -> None:
    row = Run.objects.filter(pk=run_id)
    with transaction.atomic():
        claimed = row.filter(state=Run.State.QUEUED).update(
            state=Run.State.RUNNING, attempts=F("attempts") + 1, heard_at=timezone.now()
        )
        if not claimed:
            return
        run = row.select_related("study").get()
    # If recovery has handed the run to another worker meanwhile, this one's outcome is dropped.
    mine = row.filter(state=Run.State.RUNNING, attempts=run.attempts)
    libraries = f"Concord {__version__}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    try:
        with heartbeat(lambda: mine.update(heard_at=timezone.now()), settings.PATIENCE.total_seconds() / 6):
            _take_inputs(run, mine)
            outcome = _computed(analysis := analysis_of(run.kind), run)
        abridge(outcome)
        mine.update(
            state=Run.State.DONE,
            result=dump(outcome.result),
            summary=dump(described(outcome).finding),
            revision=analysis.revision,
            code_version=libraries,
            finished_at=timezone.now(),
        )
        return
    except (InputError, Refusal) as error:
        reason, can_retry = str(error), False
    except (OperationalError, InterfaceError):
        # The database went away, which is no fault of the run's. Recovery queues it again.
        raise
    except Exception as fault:
        logger.exception("Run %d failed", run_id)
        reason = _("Concord met a fault of its own. Your administrator will find it in the server's log.")
        # The same code would meet the same fault again, unless the machine was the cause.
        can_retry = isinstance(fault, MemoryError | OSError)
    mine.update(
        state=Run.State.FAILED,
        error=reason,
        can_retry=can_retry,
        code_version=libraries,
        finished_at=timezone.now(),
    )


def recover(*, restarted: bool) -> None:
    """Queue again the runs that the queue lost, or whose worker died."""
    now = timezone.now()
    dead = Run.objects.filter(state=Run.State.RUNNING)
    lost = Run.objects.filter(state=Run.State.QUEUED)
    if not restarted:
        dead = dead.filter(heard_at__lt=now - settings.PATIENCE)
        lost = lost.filter(created_at__lt=now - settings.PATIENCE)
    dead.filter(attempts__gte=MOST_ATTEMPTS).update(
        state=Run.State.FAILED,
        finished_at=now,
        can_retry=True,
        error=_("The calculation was cut off %d times. The server may be short of memory.") % MOST_ATTEMPTS,
    )
    dead.update(state=Run.State.QUEUED)
    for run_id in lost.values_list("pk", flat=True):
        enqueue(TASK, run_id)


@transaction.atomic
def _queue(study: Study, by: User, **inputs: Any) -> Run:
    study.lock()
    number = study.runs.aggregate(last=Max("number", default=0))["last"] + 1
    run = study.runs.create(number=number, created_by=by, **inputs)
    record(study, by, "ran", run=number)
    enqueue(TASK, run.pk)
    return run
