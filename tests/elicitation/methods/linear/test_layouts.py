"""One simulated panel, saved in many ways. Each must give back the marks that went in."""

import numpy as np
import pytest
from scipy.stats import friedmanchisquare

from elicitation.tables.writing import as_csv, as_xlsx

FACTORS = ["Noise", "Lighting", "Shift length", "Training", "Time pressure"]
PANEL = {"Ann": [9, 4, 7, 8, 5], "Bo": [8, 3, 5, 9, 6], "Cy": [10, 5, 6, 7, 2], "Di": [7, 2, 8, 6, 4]}
MARKS = np.array(list(PANEL.values()))
W = friedmanchisquare(*MARKS.T).statistic / (4 * 4)
DAYS = [f"2026-03-0{n} 09:15:00" for n in range(1, 5)]


def by_factor(corner="Factor", before=None, after=None, below=()):
    columns = {**(before or {}), corner: FACTORS, **PANEL, **(after or {})}
    return [list(columns), *map(list, zip(*columns.values(), strict=True)), *below]


def by_expert(before, heading="{}", after=None, cell="{}", under=()):
    marks = {heading.format(f): list(map(cell.format, own)) for f, own in zip(FACTORS, MARKS.T, strict=True)}
    columns = {**before, **marks, **(after or {})}
    return [list(columns), *under, *map(list, zip(*columns.values(), strict=True))]


def survey_monkey():
    own = {"Respondent ID": [114_000_000_007 + 9 * n for n in range(4)], "Collector ID": [4242] * 4}
    rows = by_expert(own | {"Start Date": DAYS, "End Date": DAYS, "IP Address": ["192.0.2.1"] * 4})
    return [[*rows[0][:5], "How important is each?", *[""] * 4], [*[""] * 5, *FACTORS], *rows[1:]]


NAMES = {"Name": list(PANEL)}
MEANS, SUMS = MARKS.mean(axis=0).round(2).tolist(), MARKS.sum(axis=0).tolist()
# Each with the heading that must be named as left out.
LAYOUTS = {
    "numbered in Polish": (by_factor(before={"Lp.": range(1, 6)}), "Lp."),
    "numbered under any word": (by_factor(before={"Sorszám": range(1, 6)}), "Sorszám"),
    "a mean in Finnish": (by_factor(after={"Keskiarvo": MEANS}), "Keskiarvo"),
    "a mean under any word": (by_factor(after={"Wastani": MEANS}), "Wastani"),
    "a total in Japanese": (by_factor(after={"合計": SUMS}), "合計"),
    "a row of means": (by_factor(below=[["Moyenne", *MARKS.mean(axis=1).tolist()]]), "Moyenne"),
    "a row of totals under any word": (by_factor(below=[["Jumla", *MARKS.sum(axis=1).tolist()]]), "Jumla"),
    "years in Spanish": (
        by_expert({"Experto": list(PANEL), "Años de experiencia": [12, 25, 7, 30]}),
        "Años de experiencia",
    ),
    "REDCap": (
        by_expert({"record_id": range(1, 5)}, after={"round_1_complete": [2] * 4}),
        "round_1_complete",
    ),
    "Google Forms in German": (
        by_expert({"Zeitstempel": DAYS, **NAMES}, "Wie wichtig? [{}]", {"Dienstjahre": [3, 9, 4, 8]}),
        "Dienstjahre",
    ),
    "Microsoft Forms": (
        by_expert(
            {"ID": range(1, 5), "Start time": DAYS, "Completion time": DAYS, "Email": ["anonymous"] * 4}
            | {"Name": [""] * 4, "Last modified time": [""] * 4}
        ),
        "Completion time",
    ),
    "KoBoToolbox": (
        by_expert(
            {"start": DAYS, "end": DAYS},
            "How important?/{}",
            {"_id": [71, 72, 75, 79], "_status": ["submitted_via_web"] * 4, "_index": range(1, 5)},
        ),
        "_index",
    ),
    "LimeSurvey": (
        by_expert(
            {
                "Response ID": [1, 2, 4, 5],
                "Date submitted": DAYS,
                "Last page": [1] * 4,
                "Seed": [77, 12, 9, 4],
            },
            "How important? [{}]",
        ),
        "Last page",
    ),
    "SurveyMonkey": (survey_monkey(), "Collector ID"),
    "labels after the mark": (by_expert({"Timestamp": DAYS}, cell="{} - wichtig"), "Timestamp"),
    "labels before the mark": (by_expert({"Timestamp": DAYS}, cell="Important ({})"), "Timestamp"),
}


@pytest.mark.parametrize("write", [as_csv, lambda rows: as_xlsx({"Sheet": rows})], ids=["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_only_the_marks_are_read_and_the_rest_is_named(analyze, layout, write):
    rows, left_out = LAYOUTS[layout]
    outcome = analyze("marks", write(rows), "--json")
    assert outcome.json["factors"] == FACTORS
    assert [list(marks.values()) for marks in outcome.json["marks"].values()] == MARKS.T.tolist()
    assert outcome.json["concordance"]["w"] == pytest.approx(W)
    assert any(left_out in line and "left out" in line for line in outcome.err.splitlines())


@pytest.mark.parametrize("extra", [{"Max": [6, 6, 3, 9, 1]}, {"Eve": [7] * 5}, {"Sum Li": [3, 9, 4, 4, 8]}])
def test_an_expert_who_only_looks_like_something_else_is_kept(analyze, extra):
    assert analyze("marks", as_csv(by_factor(after=extra)), "--json").json["experts"] == [*PANEL, *extra]


def test_what_the_file_does_not_settle_is_asked_and_an_option_settles_it(analyze):
    table = as_csv(by_expert({"Expert": list(PANEL)}, after={"Kész": [2] * 4}))
    assert '--leave-out "Kész" or --use "Kész"' in analyze("marks", table).refusal
    assert analyze("marks", table, "--json", "--leave-out", "Kész").json["factors"] == FACTORS
    assert analyze("marks", table, "--json", "--use", "Kész").json["factors"] == [*FACTORS, "Kész"]


def test_ranks_are_read_as_ranks_on_request(analyze):
    table = "Name,Rang [A],Rang [B],Rang [C]\nAl,1,2,3\nBo,1,3,2\nCy,1,2,3\n"
    assert "--ranks" in analyze("marks", table).refusal
    marks = analyze("marks", table, "--json", "--ranks").json["marks"]
    assert {factor: own["Bo"] for factor, own in marks.items()} == {"A": 3, "B": 1, "C": 2}


def test_one_cause_gives_one_message_with_a_count_and_the_remedy(analyze):
    table = "Factor,Al,Bo,Cy\n" + "".join(f"F{n},0,{1 + n % 9},{n % 2 * 5}\n" for n in range(100))
    (message,) = analyze("marks", table, "--use", "Al").refusal.splitlines()[1:]
    assert "149 more cells" in message
    assert "--lowest 0" in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (by_factor(below=[["Years of experience", 3, 9, 4, 8]]), '--leave-out "Years of experience"'),
        (by_factor(below=[["1 = most important"]]), "--ranks"),
        (by_factor(after={"Eve": ["1 (highest)", 2, 3, 3, 2]}), "--ranks"),
        (by_expert({"Expert": list(PANEL)}, after={"Heat": [99, 99, 99, 4]}), "--blank"),
        (
            by_expert({"Expert": list(PANEL)}, after={"Umwelt": MARKS[:, :3].mean(axis=1).round(2)}),
            "mean of some",
        ),
        ([["Expert", "A", "B"], ["Al", 1, 5], ["Bo", "6 - Not for me", 2]], '--blank "6 - Not for me"'),
    ],
)
def test_what_may_be_no_mark_is_asked_about(analyze, table, words):
    assert words in analyze("marks", as_csv(table)).refusal
