"""What a web process does before its first request, so that nobody waits for it."""

import gc
from pathlib import Path

from django.conf import settings
from django.template.loader import get_template
from django.urls import reverse


def warm_up() -> None:
    """Import every view, compile every template, and spare the collector from walking through all that."""
    reverse("home")
    for folder in map(Path, settings.TEMPLATES[0]["DIRS"]):  # type: ignore[call-overload]
        for path in folder.rglob("*.html"):
            get_template(path.relative_to(folder).as_posix())
    gc.freeze()
    # A large result is many thousands of small objects, none of them in a cycle.
    gc.set_threshold(20_000)
