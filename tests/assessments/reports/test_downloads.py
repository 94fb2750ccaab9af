import csv
import io
import zipfile
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from elicitation.rounds.lifecycle import open_round
from tests.actions import answer, run_of, url
from tests.documents import fetch, words_in
from tests.studies import BUILDERS, SECRET_COMMENT, SECRET_NAME

TRICKY = ["=1+1", "<b>x</b>", "$5 to $9", "Băbuţ"]


def sheets_in(book):
    read = CalamineWorkbook.from_filelike(io.BytesIO(book))
    return [read.get_sheet_by_name(name).to_python() for name in read.sheet_names]


@pytest.mark.parametrize("build", BUILDERS)
def test_every_run_has_a_report_and_tables_that_name_experts_only_on_request(
    desk, as_, analyst, manager, build
):
    for run in build(analyst, manager).study.runs.all():
        report = words_in(fetch(desk, run, file="report"))
        assert all(words in report for words in ("3 experts", "Random seed", "Limits"))
        assert SECRET_NAME not in report + str(sheets_in(fetch(desk, run, file="tables")))
        assert SECRET_NAME in str(sheets_in(fetch(desk, run, file="tables", names="yes")))
        if run.publications.exists():
            held = str(sheets_in(fetch(as_(manager), run, file="tables", names="yes")))
            assert not any(words in held for words in (SECRET_NAME, SECRET_COMMENT, "Expert 1"))


def test_tables_hold_the_papers_figures_as_numbers(desk, run):
    first = list(csv.reader(io.StringIO(fetch(desk, run, file="1").decode("utf-8-sig"))))
    assert [round(float(row[1]), 3) for row in first[1:]] == [0.28, 0.278, 0.251, 0.191]
    assert ["Kendall's W", pytest.approx(0.569, abs=5e-4)] in sheets_in(fetch(desk, run, file="tables"))[2]
    assert "word/media/image1.png" in zipfile.ZipFile(io.BytesIO(fetch(desk, run, file="report"))).namelist()


def test_users_text_stays_text_in_every_file(desk, study, experts, analyst):
    for factor, name in zip(study.factors.all(), TRICKY, strict=True):
        study.factors.filter(pk=factor.pk).update(name=name)
    study.title, study.purpose = '../"a"\r\nSet-Cookie: x', "bell\x07"
    study.save()
    open_round(round_ := study.rounds.get(), analyst)
    answer(round_, experts[0], [9, 7, 5, 3])
    run = run_of(round_, analyst)
    assert all(name in words_in(fetch(desk, run, file="report")) for name in TRICKY)
    assert [row[0] for row in sheets_in(fetch(desk, run, file="tables"))[1][1:]] == TRICKY
    assert b"\n'=1+1," in fetch(desk, run, file="1")
    reply = desk.get(url("runs:downloads", study.pk, 1), {"file": "report"})
    assert reply["Content-Disposition"] == 'attachment; filename="a-set-cookie-x-analysis-1-report.docx"'
    chart = url("runs:chart", study.pk, 1, "weights")
    assert set(TRICKY) <= set(ElementTree.fromstring(desk.get(chart, {"download": "svg"}).content).itertext())
    assert desk.get(chart, {"download": "png"}).content.startswith(b"\x89PNG")
