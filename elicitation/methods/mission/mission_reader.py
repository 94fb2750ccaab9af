"""A mission in TOML. docs/files.md describes the layout."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from elicitation.rules.labels import fold
from elicitation.tables import text
from elicitation.tables.cells import read_quantity
from elicitation.tables.problems import TableError
from hra_core import Evidence, Level, Mission, Phase, Psf

DEFAULT_STAGES = ["Observe", "Understand", "Plan", "Execute"]


@dataclass(frozen=True)
class MissionFile:
    name: str
    mission: Mission
    evidence: Evidence | None
    notices: list[str]


class _Section:
    """A TOML table that knows where it is, and refuses unknown keys, which may be typing slips."""

    def __init__(self, content: Any, place: str, *known: str) -> None:
        if not isinstance(content, dict):
            raise TableError(_("%s must be a table of keys and values.") % place)
        self.content, self.place = content, f"{place} (“{content['name']}”)" if "name" in content else place
        if known and (unknown := [key for key in content if key not in known]):
            raise self.problem(unknown[0], _("is not known; the keys here are %s") % ", ".join(known))

    def problem(self, key: str, cause: object) -> TableError:
        return TableError(f"{self.place}: “{key}” {cause}.")

    def get(self, key: str, kind: type | tuple[type, ...], default: Any = None) -> Any:
        if (value := self.content.get(key, default)) is None:
            raise self.problem(key, _("is missing"))
        if not isinstance(value, kind):
            words = {
                str: _("text in quotes"),
                list: _("a list"),
                dict: _("a table"),
                bool: _("true or false"),
            }
            raise self.problem(key, _("must be %s") % words.get(kind, _("a number")))  # type: ignore[arg-type]
        return value

    def names(self, key: str, default: list[str] | None = None) -> list[str]:
        names: list[str] = self.get(key, list, default)
        if not all(isinstance(name, str) for name in names):
            raise self.problem(key, _("must list names in quotes"))
        return names

    def number(self, key: str, value: Any = None) -> float:
        value = self.get(key, (int, float, str)) if value is None else value
        try:
            if (number := read_quantity(str(value))) is not None:
                return number
        except ValueError:
            pass
        raise self.problem(key, _("holds %r, which is not a number") % (value,))

    def sections(self, key: str, kind: str, *known: str) -> list["_Section"]:
        within = "" if key != "levels" else f"{self.place}, "
        entries = enumerate(self.get(key, list, []), start=1)
        return [_Section(entry, f"{within}{kind} {number}", *known) for number, entry in entries]


def read_mission(data: bytes, *, encoding: str | None = None, adjustment: Any = "always") -> MissionFile:
    decoded, notices = text.decode(data, encoding)
    try:
        content = tomllib.loads(
            "\n".join(text.CODE_FENCE.sub("", decoded.rstrip("\x1a\0").replace("\xa0", " ")).splitlines())
        )
    except tomllib.TOMLDecodeError as error:
        raise TableError(_("The file is not TOML: %s.") % error) from None
    top = _Section(
        content,
        _("The mission"),
        "name",
        "stages",
        "nominal_hep",
        "error_factor",
        "factors",
        "phases",
        "diagnosis",
    )
    stages = top.names("stages", DEFAULT_STAGES)

    def by_stage(key: str) -> list[float]:
        given = top.get(key, object)
        return [top.number(key, own) for own in (given if isinstance(given, list) else [given] * len(stages))]

    phases = top.sections("phases", _("Phase"), "name", "dependence", "probabilities")
    mission = Mission(
        stages,
        by_stage("nominal_hep"),
        [_psf(section) for section in top.sections("factors", _("Factor"), "name", "levels", "stages")],
        [_phase(section) for section in phases],
        adjustment,
        by_stage("error_factor") if "error_factor" in content else (),
    )
    if mission.phases[0].dependence != "zero":
        notices.append(_("The first phase has none before it, so its dependence was ignored."))
    for section in phases[1:]:
        if "dependence" not in section.content:
            notices.append(_("%s names no dependence, so it has none.") % section.place)
    return MissionFile(
        top.get("name", str, ""), mission, _evidence(top.get("diagnosis", dict, {}), mission), notices
    )


def _psf(section: _Section) -> Psf:
    levels = [
        Level(level.get("name", str), level.number("multiplier"), level.number("probability"))
        for level in section.sections("levels", _("level"), "name", "multiplier", "probability")
    ]
    return Psf(
        section.get("name", str), levels, section.names("stages") if "stages" in section.content else None
    )


def _phase(section: _Section) -> Phase:
    own = _Section(section.get("probabilities", dict, {}), section.place)
    priors = {psf: [own.number(psf, value) for value in own.get(psf, list)] for psf in own.content}
    return Phase(section.get("name", str), fold(section.get("dependence", str, "zero")), priors)


def _evidence(content: Mapping[str, Any], mission: Mission) -> Evidence | None:
    section = _Section(content, _("The diagnosis"), "failed_phase", "failed_stage", "failed_mission")
    failed = {}
    if "failed_phase" in content or "failed_stage" in content:
        failed[section.get("failed_phase", str), section.get("failed_stage", str, mission.stages[-1])] = True
    whole = section.get("failed_mission", bool) if "failed_mission" in content else None
    return Evidence(failed=failed, mission_failed=whole) if content else None
