"""Concord's settings, with one more route."""

from elicitation.config.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.bare"
