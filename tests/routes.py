"""Every route under a study, so that a new one is tested without being listed."""

import itertools
import re

from django.urls import get_resolver

PLACEHOLDER = re.compile(r"<(?:\w+:)?(\w+)>")


def routes(patterns=None, prefix="/", namespace=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(entry, "url_patterns"):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, prefix + str(entry.pattern), inner)
        else:
            yield namespace + entry.name, prefix + str(entry.pattern)


def study_routes(api=False):
    return {
        name: pattern
        for name, pattern in routes()
        if "study_id" in pattern and name.startswith("api:") == api
    }


def paths_of(built, api=False):
    """Each route's name with a path, once for every choice of values that the study has for it."""
    study = built.study
    values = {
        "study_id": [study.pk],
        "user_id": [study.memberships.get(role="analyst").user_id],
        "key": list(study.factors.values_list("key", flat=True)[:1]),
        **built.values,
    }
    found = []
    for name, pattern in study_routes(api).items():
        choices = itertools.product(*(values.get(part, ()) for part in PLACEHOLDER.findall(pattern)))
        found += [(name, PLACEHOLDER.sub("{}", pattern).format(*choice)) for choice in choices]
    return found
