"""The format of a study bundle, which docs/bundles.md describes. It needs no database."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from elicitation.rules.limits import OWN_FILE
from elicitation.structures import Frozen, by, dump, load
from elicitation.tables.sizes import require_unpacked_size
from hra_core import InputError

FORMAT = 2
LATER_SECTIONS = ("attachments", "actions", "notes", "reviews")
MEMBER = "study.json"
Row = dict[str, Any]


class Rows(Frozen):
    columns: list[str]
    rows: list[list[Any]]


class Bundle(Frozen):
    format: int
    software: str
    exported_at: str
    named: bool
    sha256: str
    content: dict[str, Rows]

    @property
    def is_intact(self) -> bool:
        return self.sha256 == checksum(self.content)

    def rows(self, name: str) -> Iterator[Row]:
        """As the latest format has them."""
        section, lacking = self.content.get(name, Rows([], [])), _lacking(self.format, name)
        return (by(section.columns, row) | lacking for row in section.rows)


@dataclass(frozen=True)
class Section:
    """`path` leads from the model to its study. A column `part→section` holds an `id` in that section."""

    model: str
    path: str
    layout: str

    @property
    def columns(self) -> list[str]:
        return ["id", *(column.partition("→")[0] for column in self.layout.split())]

    @property
    def references(self) -> dict[str, str]:
        return dict(column.split("→") for column in self.layout.split() if "→" in column)


# Each refers only to itself, to those above it and to `people`. Links and invitations are left out.
SECTIONS = {
    "study": Section(
        "elicitation.Study",
        "pk",
        "title purpose invitation_text consent_text method_key created_at experts_added subjects_added setup",
    ),
    "factors": Section(
        "elicitation.Factor", "study", "key name description parent→factors position weight sensitive"
    ),
    "experts": Section(
        "elicitation.Expert",
        "study",
        "number name email weight is_excluded consented_at consented_to declined_at language "
        "excluded_because",
    ),
    "subjects": Section("elicitation.Subject", "study", "number name team"),
    "assignments": Section("elicitation.Assignment", "expert__study", "expert→experts subject→subjects"),
    "rounds": Section(
        "elicitation.Round",
        "study",
        "number kind state settings definition opened_by→people opened_at closed_at deadline "
        "last_asked remind_after_days follows→rounds outcome ordinal consensus",
    ),
    "responses": Section(
        "elicitation.Response",
        "round__study",
        "round→rounds expert→experts revision changed_at submitted_at entered_by→people",
    ),
    "answers": Section(
        "elicitation.Answer",
        "response__round__study",
        "response→responses question value skipped comment is_withheld shortcut",
    ),
    "tallies": Section(
        "elicitation.Tally", "round__study", "round→rounds subject→subjects counts source changed_at"
    ),
    "runs": Section(
        "assessments.Run",
        "study",
        "number kind round→rounds created_by→people created_at snapshot_format snapshot options seed sources "
        "state finished_at code_version result error can_retry revision",
    ),
    "publications": Section(
        "assessments.Publication",
        "study",
        "run→runs slot published_by→people published_at ended_at doubt reason",
    ),
    "assessments": Section(
        "assessments.Assessment",
        "subject__study",
        "subject→subjects run→runs basis date score shown span interval coverage grade level levels near "
        "critical losses has_few_voters entered_by→people values details created_at replaced_at adjusted "
        "error circle costliest",
    ),
    "attachments": Section("elicitation.Attachment", "study", "key use name content"),
    "actions": Section(
        "assessments.Action",
        "study",
        "number title run→runs about about_name team subject→subjects owner→people due state "
        "created_by→people created_at",
    ),
    "notes": Section("assessments.Note", "action__study", "action→actions by→people at text"),
    "reviews": Section("assessments.Review", "run__study", "run→runs role by→people at note covers"),
    "history": Section("elicitation.LogEntry", "study", "at by→people action details"),
}


def checksum(content: Mapping[str, Rows]) -> str:
    return hashlib.sha256(
        json.dumps(dump(content), sort_keys=True, separators=(",", ":")).encode()
    ).hexdigest()


def pack(bundle: Bundle) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MEMBER, json.dumps(dump(bundle), ensure_ascii=False, separators=(",", ":")))
    return output.getvalue()


def unpack(data: bytes) -> Bundle:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_unpacked_size(archive, OWN_FILE)
            stored = json.loads(archive.read(MEMBER))
        if (found := stored["format"]) not in range(1, FORMAT + 1):
            problem = _(
                "This bundle has format %(found)s, and this Concord reads formats up to %(known)d. Upgrade "
                "it."
            )
            raise InputError(problem % {"found": found, "known": FORMAT})
        bundle = load(stored, Bundle)
        for name, section in SECTIONS.items():
            if found == 1 and name in LATER_SECTIONS:
                continue
            if [*bundle.content[name].columns, *_lacking(found, name)] != section.columns:
                raise InputError(_("The bundle's section “%s” has the wrong columns.") % name)
    except InputError:
        raise
    except Exception:
        raise InputError(_("This is not a Concord bundle, or it is damaged. Download it again.")) from None
    return bundle


def _lacking(format_: int, name: str) -> Row:
    """The columns that came after a format, with what they stand at in its rows."""
    later: dict[str, Row] = {
        "experts": {"language": "", "excluded_because": ""},
        "rounds": {"ordinal": None, "consensus": None},
        "answers": {"shortcut": ""},
        "runs": {"revision": 1},
        "assessments": dict.fromkeys(("adjusted", "error", "circle", "costliest")),
    }
    return later.get(name, {}) if format_ == 1 else {}
