"""What a program or a reader can see of Concord, taken alike from a release and from today's code.

It touches only what every release has, so that it runs in any of them.
"""

import argparse
import contextlib
import csv
import dataclasses
import hashlib
import html
import inspect
import io
import json
import re
from pathlib import Path
from unittest import mock

BACKEND = "django.contrib.auth.backends.ModelBackend"


def command(*argv):
    """The exit status of `concord`, and what it printed."""
    from elicitation.config.cli import main

    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):
        return main([str(argument) for argument in argv]), out.getvalue()


def flags(*argv):
    """Each argument of a command, with its default and its choices."""

    class Built(Exception):  # noqa: N818
        pass

    def stop(parser, *_):
        raise Built(parser)

    try:
        with mock.patch.object(argparse.ArgumentParser, "parse_args", stop):
            command(*argv)
    except Built as built:
        return _arguments(built.args[0])


def _arguments(parser):
    found = {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            found |= {name: _arguments(inner) for name, inner in action.choices.items()}
        else:
            takes = {"nargs": action.nargs, "choices": dict.fromkeys(action.choices or (), True)}
            found |= dict.fromkeys(
                action.option_strings or [action.dest], takes | {"default": str(action.default)}
            )
    return found


def library():
    """The parameters of each public function and class, and each class's members."""
    import hra_core

    def parameters(function):
        return [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(function).parameters.values()
        ]

    found = {}
    for name in hra_core.__all__:
        thing = getattr(hra_core, name)
        if not callable(thing):
            found[name] = {"value": repr(thing)}
        elif not (inspect.isclass(thing) and issubclass(thing, Exception)):
            found[name] = {"parameters": parameters(thing)}
        if dataclasses.is_dataclass(thing):
            for member, value in vars(thing).items():
                if not member.startswith("_"):
                    found[f"{name}.{member}"] = (
                        {"parameters": parameters(value)} if inspect.isfunction(value) else {}
                    )
    return found


def tasks():
    from elicitation.config.celery import app

    app.loader.import_default_modules()
    return {
        name: list(inspect.signature(task.run).parameters)
        for name, task in sorted(app.tasks.items())
        if not name.startswith("celery.")
    }


def migrations(root):
    return {
        path.relative_to(root).as_posix(): hashlib.sha256(
            path.read_bytes().replace(b"\r\n", b"\n")
        ).hexdigest()
        for path in sorted(Path(root).glob("*/migrations/0*.py"))
    }


def addresses():
    """Every route's path, whatever its placeholders are called."""
    from tests.routes import PLACEHOLDER, routes

    return sorted({PLACEHOLDER.sub("*", pattern) for _name, pattern in routes()})


def seen(reply):
    """A reply's status and type, with its data, or for a page the decimal figures that it shows."""
    kind = reply.get("Content-Type", "").partition(";")[0]
    found = {"status": reply.status_code, "type": kind}
    if reply.status_code != 200:
        return found
    if kind == "application/json":
        return found | {"data": json.loads(reply.content)}
    if kind == "text/csv":
        return found | {"data": list(csv.reader(io.StringIO(reply.content.decode("utf-8-sig"))))}
    if kind == "text/html" and re.search("/(results|dashboard)/", reply.wsgi_request.path):
        words = html.unescape(re.sub(r"<[^>]*>|(Concord|NumPy|SciPy) [\d.]+", " ", reply.text))
        return found | {"figures": sorted(set(re.findall(r"\d+\.\d+", words)))}
    return found
