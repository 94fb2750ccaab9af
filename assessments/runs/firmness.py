"""How far a result moves with another panel: in figures, and in sentences."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.presenting.description import ANALYSTS, EVERYONE, READING, Audience, Section, Text
from assessments.presenting.figures import figure, reliability
from assessments.presenting.findings import ExpertNames, any_of, leaders, listing
from assessments.presenting.tables import EXPERTS_PER_PAGE, Table
from assessments.runs.structures import Interval, Snapshot
from elicitation.structures import Frozen, fields_of
from hra_core import WeightsFirmness
from hra_core.arrays import Floats, listed
from hra_core.intervals import drawable, effective_size
from hra_core.leaders import LARGEST_PANEL, Lead
from hra_core.robustness import RESAMPLES, Trial

MOST_NUMBERS_KEPT = 100_000


class Shift(Frozen):
    """With another panel: which figure leads, and which moved most."""

    leader: str | None = None
    is_tied: bool = False
    moved: str | None = None
    by: float | None = None


class LeftOut(Shift, kw_only=True):
    expert: str
    verdict: bool | None
    # A mission's probability of failure.
    failure: float | None = None


class Leading(Frozen):
    """The largest figure and those not shown to lie below it, and about how many more experts would tell."""

    group: Sequence[str]
    more_experts: int | None = None

    @classmethod
    def of(cls, lead: Lead | WeightsFirmness, keys: Sequence[str]) -> "Leading":
        return cls([keys[at] for at in lead.group], lead.more_experts)

    @property
    def is_open(self) -> bool:
        return len(self.group) > 1

    def named(self, names: Mapping[str, str]) -> str:
        return listing([names[key] for key in self.group])

    def remedy(self) -> str:
        if not self.is_open:
            return ""
        if not (more := self.more_experts):
            too_narrow = _("The top ones look so close that even %d experts might not tell them apart.")
            return too_narrow % LARGEST_PANEL
        return (
            ngettext(
                "It would take about %d more expert to tell the top ones apart.",
                "It would take about %d more experts to tell the top ones apart.",
                more,
            )
            % more
        )


class Firmness(Frozen):
    """`leader` has the largest figure, and `lead` says if it is shown to lead. Revision 1 had no test."""

    leader: str | None
    is_tied: bool
    intervals: Mapping[str, Interval | None]
    equal: Shift | None
    without: Sequence[LeftOut]
    resamples: int = RESAMPLES
    # The resampled weights, which give an interval to each score that a model is later applied to.
    interval_draws: Sequence[Sequence[float | None]] = ()
    equal_failure: float | None = None
    lead: Leading | None = None
    effective_experts: float | None = None


def firmness(
    trial: Trial,
    snapshot: Snapshot,
    keys: Sequence[str],
    verdicts: Sequence[bool] = (),
    *,
    keep_draws: bool = False,
    ends: Interval | None = None,
) -> Firmness:
    """For figures of which the largest leads. The trial's first figures are those of `keys`.

    Figures that are not shares of 1 give the `ends` of their scale.
    """
    actual, count = trial.actual[: len(keys)], len(keys)
    leader = int(np.nanargmax(actual)) if not np.isnan(actual).all() else None

    def shift(figures: Floats) -> Shift:
        moves = np.abs(figures[:count] - actual)
        if leader is None or np.isnan(moves).all():
            return Shift()
        # A leader who is only caught up with stays first.
        stays = figures[leader] >= np.nanmax(figures[:count]) - 1e-9
        first = leader if stays else int(np.nanargmax(figures[:count]))
        moved = keys[int(np.nanargmax(moves))]
        return Shift(keys[first], _is_tied(figures[:count]), moved, round(float(np.nanmax(moves)), 12))

    return Firmness(
        leader=None if leader is None else keys[leader],
        is_tied=leader is not None and _is_tied(actual),
        intervals=intervals(trial, keys, ends=ends),
        lead=Leading.of(trial.lead(count), keys),
        effective_experts=float(effective_size(trial.voice)),
        equal=shift(trial.equal) if snapshot.is_weighted else None,
        without=[
            LeftOut(**fields_of(shift(figures)), expert=expert, verdict=verdicts[at] if verdicts else None)
            for at, (expert, figures) in enumerate(zip(snapshot.experts, trial.without, strict=False))
        ],
        interval_draws=listed(trial.draws[: keep_draws * MOST_NUMBERS_KEPT // len(trial.actual)].round(6)),
    )


def _is_tied(figures: Floats) -> bool:
    return int((figures >= np.nanmax(figures) - 1e-9).sum()) > 1


def intervals(
    trial: Trial, keys: Sequence[str], start: int = 0, ends: Interval | None = None
) -> dict[str, Interval | None]:
    return dict(zip(keys, drawable(trial.intervals(ends)[start:]), strict=False))


def heaviest_in_words(
    weights: Mapping[str, float],
    names: Mapping[str, str],
    lead: Leading | None,
    shown: Callable[[float], str],
) -> str:
    """A leader is named only if the panel shows it to be one."""
    if not (lead and lead.is_open):
        return leaders([(names[key], weight) for key, weight in weights.items()], shown)
    if len(lead.group) == len(weights):
        return _("The panel cannot tell which weighs most.")
    low, high = (shown(end(weights[key] for key in lead.group)) for end in (min, max))
    return _("%(names)s weigh most (%(weights)s), and the panel cannot tell which comes first.") % {
        "names": lead.named(names),
        "weights": _("%s each") % low
        if low == high
        else _("each between %(low)s and %(high)s") % {"low": low, "high": high},
    }


def leader_sentences(
    found: Firmness, names: Mapping[str, str], experts: ExpertNames, first: str = ""
) -> Iterator[str]:
    """`first` words what leading means."""
    if not found.without or not found.leader:
        return
    if vital := [entry.expert for entry in found.without if entry.leader is None]:
        yield _("There is no result at all if %s is left out.") % any_of(vital, experts)
        return
    is_open = bool(found.lead and found.lead.is_open)
    if found.lead and not found.is_tied and (remedy := found.lead.remedy()):
        yield remedy
    values = {"leader": names[found.leader], "first": first or _("first")}
    if found.is_tied:
        breakers = [entry.expert for entry in found.without if not entry.is_tied]
        yield (
            _("The tie for first place breaks if %s is left out.") % any_of(breakers, experts)
            if breakers
            else _("First place stays tied whichever expert is left out.")
        )
    elif swings := [entry.expert for entry in found.without if entry.leader != found.leader]:
        yield _("%(leader)s stays %(first)s unless %(who)s is left out.") % (
            values | {"who": any_of(swings, experts)}
        )
    elif not is_open:
        yield _("%(leader)s stays %(first)s whichever expert is left out.") % values
    ties = [e.expert for e in found.without if e.is_tied and e.leader == found.leader]
    if ties and not found.is_tied:
        yield _("It shares that place if %s is left out.") % any_of(ties, experts)


def verdict_sentences(found: Firmness, actual: bool, experts: ExpertNames, about: str) -> Iterator[str]:
    if swings := [entry.expert for entry in found.without if entry.verdict != actual]:
        yield _("The verdict on %(about)s changes if %(who)s is left out.") % {
            "about": about,
            "who": any_of(swings, experts),
        }
    elif found.without and all(entry.leader for entry in found.without):
        yield _("The verdict on %s does not hang on any one expert.") % about


def equal_weights_sentences(found: Firmness, names: Mapping[str, str]) -> Iterator[str]:
    if (equal := found.equal) and equal.leader and equal.moved:
        values = {"moved": names[equal.moved], "by": figure(equal.by), "leader": names[equal.leader]}
        if not equal.by:
            yield _("Equal expert weights give the same result.")
        elif equal.leader == found.leader:
            yield (
                _(
                    "With equal expert weights the leader is the same, and the largest "
                    "difference is %(by)s, for %(moved)s."
                )
                % values
            )
        else:
            yield (
                _(
                    "With equal expert weights %(leader)s comes first, and the largest "
                    "difference is %(by)s, for %(moved)s."
                )
                % values
            )


def intervals_note(
    found: Iterable[Interval | None], experts: int, revision: int, audience: Audience = EVERYONE
) -> Text:
    """For the intervals of figures that have a value."""
    if experts < 2:
        return Text(
            _("These figures have no intervals, which take the answers of at least two experts."), "help"
        )
    if revision == 1:
        text = _("These intervals were computed before a correction, and tend to be too narrow.")
    else:
        text = _(
            "Each interval holds, 19 times in 20, the figure that very many experts like these would give."
        )
        if None in found:
            text += " " + _(
                "There is none where all who answered gave the same, which does not make a figure certain."
            )
    hidden = _(
        "Only analysts see the intervals of these figures, because so few experts answered that they would "
        "show individual answers."
    )
    return Text(text, "help", audience=audience, otherwise=hidden)


def left_out_sections(
    found: Firmness | None, names: Mapping[str, str], panel: Mapping[str, str]
) -> Iterator[Section]:
    if not found or not found.without:
        return
    title, first = _("Leaving each expert out"), found.without[0]
    table = (
        Table(title, found.without, per_page=EXPERTS_PER_PAGE)
        .column(_("Without"), lambda entry: panel[entry.expert])
        .column(
            _("First"),
            lambda entry: _("A tie") if entry.is_tied else names.get(entry.leader or ""),
            blank=_("No result"),
            style="words",
        )
    )
    if first.verdict is not None:
        verdicts = {True: _("Satisfactory"), False: _("Not satisfactory")}
        table = table.column(
            _("Verdict"), lambda entry: verdicts[bool(entry.verdict)], style="words", media=READING
        )
    if any(entry.failure is not None for entry in found.without):
        table = table.column(_("Reliability"), lambda entry: entry.failure, shown=reliability, media=READING)
    table = table.column(_("Largest move"), lambda entry: entry.by).column(
        _("In"),
        lambda entry: names.get(entry.moved or "") if entry.by else None,
        style="words",
        short=_("What moves most"),
    )
    yield Section(title, [table], audience=ANALYSTS, is_check=True)
