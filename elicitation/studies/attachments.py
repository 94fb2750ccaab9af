"""A study's files: what is let in, and how it is served."""

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _

from elicitation.models import Study, User
from elicitation.models.attachments import Attachment
from elicitation.rules.labels import tidy
from elicitation.rules.limits import NAME_LENGTH
from elicitation.rules.refusals import Refusal
from elicitation.studies.history import record

MEGABYTES, MOST_FILES = 10, 5
# By their first bytes. A file's name and its stated type are never trusted, and SVG could hold a script.
KINDS = {b"%PDF-": "pdf", b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpg"}
TYPES = {"pdf": "application/pdf", "png": "image/png", "jpg": "image/jpeg"}


def kind_in(content: bytes) -> str:
    return next((kind for start, kind in KINDS.items() if content.startswith(start)), "")


def briefing_of(study: Study) -> QuerySet[Attachment]:
    return study.attachments.filter(use=Attachment.Use.BRIEFING).defer("content")


@transaction.atomic
def attach(
    study: Study, by: User, name: str, content: bytes, use: str = Attachment.Use.BRIEFING
) -> Attachment:
    """A logo replaces the one before."""
    study.lock()
    if len(content) > MEGABYTES * 10**6:
        raise Refusal(_("The file is larger than %d MB.") % MEGABYTES)
    if use == Attachment.Use.LOGO:
        if kind_in(content) not in ("png", "jpg"):
            raise Refusal(_("This is not a PNG or JPEG image."))
        study.attachments.filter(use=use).delete()
    elif not kind_in(content):
        raise Refusal(_("This is not a PDF, PNG or JPEG file."))
    elif briefing_of(study).count() >= MOST_FILES:
        raise Refusal(_("A briefing can have %d files. Remove one first.") % MOST_FILES)
    file = study.attachments.create(name=tidy(name)[-NAME_LENGTH:] or "briefing", content=content, use=use)
    record(study, by, "attached", what=file.name)
    return file


def detach(file: Attachment, by: User) -> None:
    file.delete()
    record(file.study, by, "detached", what=file.name)


def served(file: Attachment) -> HttpResponse:
    """A PDF can run scripts, so it is saved and never shown as a page of this site."""
    if not (kind := kind_in(content := bytes(file.content))):
        raise Http404
    name = f"{slugify(file.name.rpartition('.')[0] or file.name, allow_unicode=True) or 'briefing'}.{kind}"
    headers = {
        "Content-Disposition": content_disposition_header(kind == "pdf", name),
        "Content-Security-Policy": "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'; sandbox",
    }
    return HttpResponse(content, content_type=TYPES[kind], headers=headers)
