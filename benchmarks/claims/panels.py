"""Simulated panels, each with the truth that its experts were drawn around."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hra_core import SEVEN_GRADES
from hra_core.arrays import Floats
from hra_core.contradictions import SCALE
from hra_core.short_forms import short_forms

Shape = tuple[int, ...]
# Each has a mean of 0 and a standard deviation of 1.
NOISES: dict[str, Callable[[np.random.Generator, Shape], Floats]] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "skewed": lambda rng, shape: (rng.gamma(4, size=shape) - 4) / 2,
    "heavy-tailed": lambda rng, shape: rng.standard_t(3, shape) / np.sqrt(3),
}
STEPS, GRADES = np.log(SCALE), np.array(list(SEVEN_GRADES.values()))
BLANK_SHARE = 0.1
# Of a worker's score: the spread of raters' leniency, and of one rating beside that.
LENIENCY, RATING_NOISE = 5, 4
RATERS = 20


@dataclass(frozen=True)
class Setting:
    """`experts` is the panel's size, or the raters of each worker."""

    experts: int
    noise: str = "normal"
    is_weighted: bool = False
    has_blanks: bool = False

    def __str__(self) -> str:
        extras = [self.noise] * (self.noise != "normal") + ["weights"] * self.is_weighted
        return ", ".join([str(self.experts), *extras, *["blanks"] * self.has_blanks])


@dataclass(frozen=True)
class Simulator:
    setting: Setting
    rng: np.random.Generator

    def noise(self, *shape: int) -> Floats:
        return NOISES[self.setting.noise](self.rng, shape)

    def voices(self, count: int = 0) -> Floats:
        count = count or self.setting.experts
        return self.rng.uniform(0.3, 2, count) if self.setting.is_weighted else np.ones(count)

    def with_blanks(self, answers: Floats) -> Floats:
        """For experts × questions. The first two experts answer everything, so that no question is lost."""
        is_blank = self.rng.random(answers.shape[:2]) < BLANK_SHARE * self.setting.has_blanks
        is_blank[:2] = False
        answers[is_blank] = np.nan
        return answers

    def marks(self, true_marks: Floats) -> Floats:
        """Factors × experts, as whole marks from 1 to 10."""
        given = true_marks + self.rng.uniform(0.8, 1.5) * self.noise(self.setting.experts, len(true_marks))
        return self.with_blanks(np.clip(given.round(), 1, 10)).T

    def pairs(self, weights: Floats) -> Floats:
        """Each expert has their own view of the weights, slips on each pair, and answers in Saaty's steps."""
        m, n = self.setting.experts, len(weights)
        first, second = np.triu_indices(n, 1)
        own = np.log(weights) + 0.25 * self.noise(m, n)
        logs = own[:, first] - own[:, second] + 0.3 * self.noise(m, len(first))
        return _matrices(n, self.with_blanks(STEPS[np.abs(logs[..., None] - STEPS).argmin(axis=-1)]))

    def random_pairs(self, n: int) -> Floats:
        return _matrices(
            n, self.with_blanks(self.rng.choice(STEPS, (self.setting.experts, n * (n - 1) // 2)))
        )

    def random_short_form(self, n: int) -> Floats:
        forms, judgments = short_forms(n), np.full((1, n, n), np.nan)
        first, second = np.array(forms[self.rng.integers(len(forms))]).T
        judgments[0, first, second] = self.rng.choice(SCALE, len(first))
        return judgments

    def votes(self, prior: Floats, *, on_the_scale: bool = False, experts: int = 0) -> Floats:
        """States × experts × 3: the nearest of the seven grades, or an own range around the best guess."""
        guesses = prior * np.exp(0.5 * self.noise(experts or self.setting.experts, len(prior)))
        guesses /= guesses.sum(axis=1, keepdims=True)
        if on_the_scale:
            triangles = GRADES[np.abs(guesses[..., None] - GRADES @ [0.25, 0.5, 0.25]).argmin(axis=-1)]
        else:
            triangles = guesses[..., None] + np.minimum(guesses, 1 - guesses)[..., None] * [-0.4, 0, 0.4]
        return self.with_blanks(triangles).transpose(1, 0, 2)

    def leniency(self) -> Floats:
        return LENIENCY * self.noise(RATERS)

    def ratings(self, true_scores: Floats, leniency: Floats, *, in_teams: bool = False) -> Floats:
        """Raters × workers. Each worker has raters drawn from the pool, or all have the same ones."""
        count, k = len(true_scores), self.setting.experts
        chosen = self.rng.random((RATERS, 1 if in_teams else count)).argsort(axis=0) < k
        if self.setting.has_blanks:
            chosen = chosen & (self.rng.random((RATERS, count)) > BLANK_SHARE)
        return np.where(
            chosen, true_scores + leniency[:, None] + RATING_NOISE * self.noise(RATERS, count), np.nan
        )


def _matrices(n: int, logs: Floats) -> Floats:
    judgments = np.full((len(logs), n, n), np.nan)
    judgments[:, *np.triu_indices(n, 1)] = np.exp(logs)
    return judgments
