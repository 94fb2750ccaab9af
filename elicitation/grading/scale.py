"""A study's grades, scores and bands."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from elicitation.models import Study
from hra_core import GradeScale


def scale_from(stored: Mapping[str, Any]) -> GradeScale:
    return GradeScale(**{part: tuple(values) for part, values in stored.items()})


def as_stored(scale: GradeScale) -> dict[str, list[Any]]:
    return {part: list(values) for part, values in asdict(scale).items()}


def scale_of(study: Study) -> GradeScale:
    return scale_from(study.setup.get("scale", {}))


def set_scale(study: Study, scale: GradeScale) -> None:
    study.set_up(scale=as_stored(scale))
