"""A quick, seeded `make calibrate`. Each rate must be within sampling error of its target."""

import pytest

from benchmarks.claims.panels import Setting
from benchmarks.claims.trials import CLAIMS

NAMED = {claim.name: claim for claim in CLAIMS}


@pytest.mark.parametrize(
    ("name", "setting", "trials"),
    [
        ("Interval covers: weights from marks", Setting(4, "skewed", has_blanks=True), 80),
        ("Interval covers: AHP weights", Setting(4, is_weighted=True), 80),
        ("Interval covers: a prior, from own numbers", Setting(4, "heavy-tailed"), 60),
        ("Interval covers: a mission, from own numbers", Setting(4), 30),
        ("A mission of ten phases lies in its own interval", Setting(4), 5),
        ("A leader is named of two equals: marks", Setting(4), 80),
        ("A lead of three marks is found", Setting(6), 40),
        ("A random AHP panel passes as sound", Setting(10), 15),
        ("A random short form of 9 items passes", Setting(1), 80),
        ("Interval covers: a worker's score", Setting(3), 80),
        ("An unchanged worker has dropped", Setting(3), 80),
        ("An action's unchanged figure has moved: a team, new raters", Setting(4), 200),
        ("An action's unchanged figure has moved: a task, the same experts", Setting(5, "skewed"), 200),
    ],
)
def test_a_claim_is_true_as_often_as_it_says(name, setting, trials):
    (least, most), (rate, error) = NAMED[name].target, NAMED[name].rate(setting, trials)
    assert least - 2 * error <= rate <= most + 2 * error


def test_adjusting_for_leniency_gives_about_a_quarter_fewer_wrong_grades():
    plain, adjusted = (
        NAMED[f"Wrong grade, on the {s} score"].rate(Setting(3), 100)[0] for s in ("plain", "adjusted")
    )
    assert adjusted < 0.8 * plain
