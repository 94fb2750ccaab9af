import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessments.exchange.bundles.exporting import export_bundle
from assessments.exchange.bundles.importing import import_bundle
from elicitation.models import Study
from elicitation.setup.panel.experts import NewExpert, add_experts
from elicitation.setup.study.lifecycle import create_study
from tests.actions import link, text, url

PDF = b"%PDF-1.4\n\x00\xff"


def attach(desk, study, name, content):
    return text(
        desk.post(url("briefing:list", study.pk), {"file": SimpleUploadedFile(name, content)}, follow=True)
    )


def test_a_briefing_reaches_its_own_experts_alone_and_travels_in_a_bundle(
    client, desk, analyst, study, experts
):
    attach(desk, study, "Plan <b>.html", PDF)
    key = study.attachments.get().key
    assert "Plan <b>.html" in text(client.get(link(experts[0])))
    served = client.get(link(experts[0], "briefing", key))
    assert (served.content, served["Content-Type"]) == (PDF, "application/pdf")
    assert served["Content-Disposition"] == 'attachment; filename="plan-b.pdf"'
    assert "sandbox" in served["Content-Security-Policy"]
    (stranger,) = add_experts(create_study(analyst, "Other", "linear"), [NewExpert("Zed")])
    assert client.get(link(stranger, "briefing", key)).status_code == 404
    assert bytes(import_bundle(export_bundle(study, named=False), analyst).attachments.get().content) == PDF


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"<svg onload='x'>", "not a PDF, PNG or JPEG"), (PDF + bytes(10**7), "larger than 10 MB")],
    ids=["svg", "large"],
)
def test_a_file_is_judged_by_its_content(desk, study, content, words):
    assert words in attach(desk, study, "plan.png", content)
    assert not study.attachments.exists()


def test_a_web_address_can_be_clicked_and_nothing_else_can(client, experts):
    Study.objects.update(purpose='See https://example.org/a?b=1&c="><i>, or javascript:x() <a href=x>.')
    page = client.get(link(experts[0])).text
    assert '<a href="https://example.org/a?b=1&amp;c=" target="_blank" rel="noopener noreferrer">' in page
    assert not any(raw in page for raw in ("<i>", "<a href=x", 'href="javascript'))
