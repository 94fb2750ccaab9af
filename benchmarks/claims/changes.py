"""Trials of the verdict that an action's figure has moved by more than noise."""

import math

import numpy as np

from benchmarks.claims.panels import Simulator
from hra_core.change import measured_change, pooled_change, rated_change


def _rate(sign: int | None) -> float:
    return math.nan if sign is None else float(sign != 0)


def rated(
    panel: Simulator, *, workers: int, rise: float = 0, same_raters: bool = False, step: float = 0
) -> float:
    """A team has its own raters. With `step`, they vote for grades that far apart, as on one factor."""
    true, leniency = panel.rng.uniform(55, 85, workers), panel.leniency()
    before = panel.ratings(true, leniency, in_teams=True)
    after = panel.ratings(true + rise, leniency, in_teams=True)
    if same_raters:
        after = np.where(
            np.isnan(before), np.nan, before + rise + 4 * math.sqrt(2) * panel.noise(*before.shape)
        )
    if step:
        before, after = (step * np.round(own / step) for own in (before, after))
    return _rate(rated_change(before, after))


def measured(panel: Simulator) -> float:
    return _rate(measured_change(np.diff(panel.noise(2, panel.setting.experts), axis=0)[0]))


def pooled(panel: Simulator, *, times: float = 1, same_experts: bool = False) -> float:
    """A task's mean probability, where experts differ about threefold, and each varies by half as much."""
    count, voices = panel.setting.experts, panel.voices()
    views = panel.noise(2, count)[[0, 0 if same_experts else 1]]
    figures = 0.01 * np.array([[1], [times]]) * np.exp(views + 0.5 * panel.noise(2, count))
    others = (1 - np.eye(count)) * voices
    before, after = (
        {
            f"{side * (not same_experts)}-{at}": value
            for at, value in enumerate(others @ own / others.sum(axis=1))
        }
        for side, own in enumerate(figures)
    )
    first, second = figures @ voices / voices.sum()
    return _rate(pooled_change(first, second, before, after))
