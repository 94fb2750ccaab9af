import pytest

ESTIMATES = "Expert,Task,Low,Best,High\n"
SPAR_H = (
    "Expert,Task,Part,Available time,Stress,Complexity,Experience,Procedures,Ergonomics,"
    "Fitness for duty,Work processes\n"
)
HEART = "Expert,Task,Task type,Condition,Proportion\n"
REST = ",Nominal" * 6


def own(outcome):
    return {task: found["by_expert"] for task, found in outcome.json["tasks"].items()}


@pytest.mark.parametrize(
    "best", ["0.001", "1E-3", "0.1 %", '"1 in 1,000"', '"0,001"', "1/1000", "10⁻³", "1 x 10^-3"]
)
def test_a_probability_is_read_however_it_is_written(analyze, best):
    assert own(analyze("estimates", f"{ESTIMATES}Ann,Pump,0.0001,{best},0.1\n", "--json")) == {
        "Pump": {"Ann": 0.001}
    }


def test_other_headings_percentages_and_a_row_of_means_are_understood(analyze):
    table = "Assessor;HFE;Upper (%);Lower (%);Best estimate (%)\nAnn;Pump;1;0,01;0,1\nMean;Pump;1;0,01;0,1\n"
    assert own(analyze("estimates", table, "--json")) == {"Pump": {"Ann": pytest.approx(0.001)}}


def test_the_worksheets_customary_names_and_merged_cells_are_read(analyze):
    header = SPAR_H.replace("Stress", "Stress/Stressors").replace("Ergonomics", "Ergonomics/HMI")
    rows = f'Ann,Pump,Diagnosis,Nominal time,High,Nominal,Nominal,"Available, but poor"{REST[:24]}\n'
    rows += f",,action,Barely adequate time,Nominal{REST}\n"
    assert own(analyze("spar-h", header + rows, "--json")) == {"Pump": {"Ann": pytest.approx(0.1 + 0.01)}}
    rows = "Ann,Pump,F,EPC 15,40%\n,,,A habit must be reversed,1\nBo,Pump,type g,,\n"
    assert own(analyze("heart", HEART + rows, "--json")) == {
        "Pump": pytest.approx({"Ann": 0.0324, "Bo": 0.0004})
    }


def test_a_factor_that_was_not_judged_is_never_taken_for_nominal(analyze):
    outcome = analyze(
        "spar-h", f"{SPAR_H}Ann,Pump,Action,n/a,High{REST}\nBo,Pump,Action,Extra,High{REST}\n", "--json"
    )
    assert own(outcome) == {"Pump": {"Bo": pytest.approx(2e-4)}}
    assert "left out of the pool: Ann (Pump)" in outcome.err


@pytest.mark.parametrize(
    ("way", "table", "words"),
    [
        (
            "estimates",
            ESTIMATES + "Ann,Pump,0.1,0.01,1",
            "Row 2 (Ann, Pump), column “Low”: the lowest value is above",
        ),
        ("estimates", ESTIMATES + "Ann,Pump,0,0.01,1", "column “Low”: “0” is not a probability"),
        ("estimates", ESTIMATES + "Ann,Pump,0.1,0.2,5", "column “High”: “5” is not a probability"),
        ("estimates", ESTIMATES + "Ann,Pump,0.1,,1", "column “Best”"),
        ("estimates", ESTIMATES + "Ann,Pump,0.1,0.2,1\nann,pump,0.1,0.3,1", "this task twice"),
        ("spar-h", f"{SPAR_H}Ann,Pump,Action,Extra,Very high{REST}", "“Very high” is not a level of Stress"),
        ("spar-h", f"{SPAR_H}Ann,Pump,Action,Extra,None{REST}", "“None” is not a level of Stress"),
        ("spar-h", f"{SPAR_H}Ann,Pump,Action,Extra,{REST}", "column “Stress”: the cell is empty"),
        ("spar-h", f"{SPAR_H}Ann,Pump,Both,Extra,High{REST}", "column “Part”"),
        ("heart", HEART + "Ann,Pump,F,2,4", "column “Proportion”"),
        ("heart", HEART + "Ann,Pump,F,39,1", "column “Condition”"),
        ("heart", HEART + "Ann,Pump,F,2,1\nAnn,Pump,G,3,1", "another type"),
        ("heart", HEART + "Ann,Pump,F,2,1\nAnn,Pump,F,2,0.5", "this condition twice"),
    ],
)
def test_a_bad_cell_is_named(analyze, way, table, words):
    assert words in analyze(way, table).refusal


def test_the_warnings_name_the_task_and_the_expert(analyze):
    rows = "Ann,Pump,1e-7,1e-6,1e-5\nAnn,Valve,1e-4,1e-4,1e-4\nBo,Valve,0.01,0.02,0.05\n"
    said = " ".join(analyze("estimates", ESTIMATES + rows).out.split())
    assert "differ more than tenfold on “Valve”" in said
    assert "Bo accounts for more than half of the figure for “Valve”" in said
    assert "below 1 in 100,000 for “Pump”" in said
    crowded = "".join(f"Ann,Pump,G,{number},0.1\n" for number in range(1, 6))
    assert "More than four conditions" in analyze("heart", HEART + crowded).out
