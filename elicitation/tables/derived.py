"""Finding the lines of a table, rows or columns, that were worked out from the others."""

import itertools
import warnings
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from hra_core.arrays import Floats

MOST_SUMMARIES, MOST_IN_GROUPS = 12, 60
# From this many figures on, a match is no chance: for a mean with decimals or a sum; for an exact whole
# mean or the ranks; and for anything else, which one expert's marks can easily match for a while.
SURE, TELLING, LONG = 3, 4, 10


class Derived(NamedTuple):
    what: str
    is_sure: bool


def derived_lines(lines: Floats, is_hinted: Sequence[bool], beside_a_summary: bool) -> dict[int, Derived]:
    """`lines` is lines × figures. A hinted line has a name like Max or SD, which any match bears out."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # A row of blanks has no mean, and then matches nothing.
        warnings.simplefilter("ignore", RuntimeWarning)
        found = _means_and_sums(lines)
        found |= _means_of_groups(lines, found)
        rest = [at for at in range(len(lines)) if at not in found]
        for order in (rest, rest[::-1]):
            order = [at for at in order if at not in found]
            follows = bool(order) and (beside_a_summary or bool(found))
            found |= _at_the_end(lines, order, is_hinted, follows and order == sorted(order))
    return found


def _means_and_sums(lines: Floats) -> dict[int, Derived]:
    """Of all the other lines, or of those since the last such line."""
    found, counted, known = {}, ~np.isnan(lines), np.nan_to_num(lines)
    everything, run, length = (
        np.stack([known.sum(axis=0), counted.sum(axis=0)]),
        np.zeros((2, lines.shape[1])),
        0,
    )
    for at, line in enumerate(lines):
        own = np.stack([known[at], counted[at]])
        cores = [run] * (length > 1) + [everything - own] * (len(lines) > 2)
        if counted[at].sum() >= SURE and np.nanmax(line) > np.nanmin(line):
            # A sum lies beyond the other lines, and a mean of whole numbers has decimals that they lack.
            if any(_matches(line, total) and count.max() > 1 for total, count in cores):
                found[at] = Derived(_("the sum of the others"), True)
            elif (
                _has_decimals(line)
                and any(_matches(line, total / count) for total, count in cores)
                and not _has_a_twin(lines, at)
            ):
                found[at] = Derived(_("the mean of the others"), True)
        run, length = (run * 0, 0) if at in found else (run + own, length + 1)
    return found


def _means_of_groups(lines: Floats, known: Collection[int]) -> dict[int, Derived]:
    """A line with decimals, among lines without, that is the mean of some that stand together."""
    whole = [at for at, line in enumerate(lines) if at not in known and not _has_decimals(line)]
    others = [at for at in range(len(lines)) if at not in known and at not in whole]
    if len(others) > len(whole) or len(whole) > MOST_IN_GROUPS or lines.shape[1] < SURE:
        return {}
    spans = [whole[start : end + 1] for start, end in itertools.combinations(range(len(whole)), 2)] * bool(
        others
    )
    means = [np.nanmean(lines[span], axis=0) for span in spans]
    return {
        at: Derived(_("the mean of some of the others"), lines.shape[1] > TELLING)
        for at in others
        if lines.shape[1] >= TELLING and any(_matches(lines[at], mean) for mean in means)
    }


def _at_the_end(
    lines: Floats, order: Sequence[int], is_hinted: Sequence[bool], beside_a_summary: bool
) -> dict[int, Derived]:
    for start in range(max(2, len(order) - MOST_SUMMARIES), len(order)):
        core, tail = lines[order[:start]], order[start:]
        figures, names = list(_statistics(core)), []
        for at in tail:
            has_twin = any(np.array_equal(lines[at], other, equal_nan=True) for other in core[:200])
            name = next((name for name, values in figures if _matches(lines[at], values)), None)
            if not name and is_hinted[at] and _is_the_mode(lines[at], core):
                name = _("the commonest of the others")
            if not name or (has_twin and not is_hinted[at]):
                break
            names.append(name)
        else:
            size = int((~np.isnan(lines[tail[0]])).sum())
            has_decimals = any(_has_decimals(lines[at]) for at in tail) and not _has_decimals(core)
            is_exact = names[0] == _("the rank of the means") or np.allclose(
                lines[tail[0]], np.nanmean(core, axis=0)
            )
            is_sure = (size >= SURE and has_decimals) or all(is_hinted[at] for at in tail)
            # How likely an expert's marks are to match as well by chance.
            is_odd = (
                names[0] == _("the mean of the others") and np.mean(core == lines[tail[0]]) ** size < 0.001
            )
            is_exact = is_exact or bool(is_odd and size > TELLING and len(core) > TELLING)
            if is_sure or size >= (TELLING if is_exact or beside_a_summary or len(tail) > 2 else LONG):
                return {at: Derived(name, is_sure) for at, name in zip(tail, names, strict=True)}
    return {}


def _statistics(core: Floats) -> Iterator[tuple[str, Floats]]:
    mean, low, high = np.nanmean(core, axis=0), np.nanmin(core, axis=0), np.nanmax(core, axis=0)
    yield _("the mean of the others"), mean
    yield _("the sum of the others"), np.nansum(core, axis=0)
    yield _("the median of the others"), np.nanmedian(core, axis=0)
    yield _("the lowest of the others"), low
    yield _("the highest of the others"), high
    yield _("the number of answers"), (~np.isnan(core)).sum(axis=0).astype(np.float64)
    deviations = [np.nanstd(core, axis=0, ddof=ddof) for ddof in (0, 1)]
    for spread in (high - low, *(form for sd in deviations for form in (sd, sd**2, sd / mean))):
        yield _("the spread of the others"), spread
    yield _("the mean of the others"), np.exp(np.nanmean(np.log(core), axis=0))
    for whole in (1, 100):
        yield _("a weight worked out from the others"), whole * mean / np.nansum(mean)
    ordered = np.sort(-mean)
    first, last = (np.searchsorted(ordered, -mean, side) for side in ("left", "right"))
    for ranks in (first + 1, (first + last + 1) / 2, np.argsort(np.argsort(-mean, kind="stable")) + 1):
        yield _("the rank of the means"), ranks.astype(np.float64)


def _is_the_mode(line: Floats, core: Floats) -> bool:
    """Spreadsheets break ties in different ways, so any of the commonest will do."""
    given = [
        (mark, others[~np.isnan(others)])
        for mark, others in zip(line, core.T, strict=True)
        if not np.isnan(mark)
    ]
    return bool(given) and all(
        (others == mark).sum() == np.unique(others, return_counts=True)[1].max(initial=1)
        for mark, others in given
    )


def _matches(line: Floats, values: Floats) -> bool:
    """To the decimals that the line shows."""
    known = ~np.isnan(line)
    gap = np.abs(line[known] - values[known]).max(initial=0)
    if not known.any() or not gap <= 0.5:
        return False
    places = next(
        (n for n in range(6) if np.allclose(line[known].round(n), line[known], rtol=0, atol=1e-9)), 6
    )
    return bool(gap <= 0.5 * 10.0**-places + 1e-9)


def _has_decimals(figures: Floats) -> bool:
    return bool((np.nan_to_num(figures) % 1).any())


def _has_a_twin(lines: Floats, at: int) -> bool:
    return int((np.nan_to_num(lines) == np.nan_to_num(lines[at])).all(axis=1).sum()) > 1
