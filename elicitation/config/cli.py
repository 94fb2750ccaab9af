"""The `concord` command. Each sub-command imports what it needs, so that `analyze` starts quickly."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name

from elicitation.registry import FILE_COMMANDS, instance
from hra_core import __version__

SETTINGS = "elicitation.config.settings"


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", line_buffering=True)
    # These two parse their own arguments, --help included.
    if argv[:1] == ["manage"]:
        return manage(argv[1:])
    if argv[:1] == ["analyze"] and argv[1:2] and argv[1] in FILE_COMMANDS:
        return _analyze(argv[1], argv[2:])

    arguments = _parser().parse_args(argv)
    if arguments.command == "verify":
        return _verify(arguments.bundle)
    if arguments.data:
        os.environ["CONCORD_DATA"] = str(arguments.data)
    os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
    from elicitation.config.serve import serve

    return serve(arguments.host, arguments.port, demo=arguments.demo)


def manage(argv: Sequence[str]) -> int:
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
    try:
        # Django itself would put off a wrong setting, and report it later as something else.
        if not any(argument.startswith("--settings") for argument in argv):
            django.setup()
        execute_from_command_line(["concord manage", *argv])
    except (ImproperlyConfigured, OperationalError) as error:
        print(f"Concord cannot start: {error}", file=sys.stderr)
        if isinstance(error, OperationalError):
            hint = "Check that CONCORD_DATA or DATABASE_URL is set as for the server, and the database is up."
            print(hint, file=sys.stderr)
        return 2
    return 0


def _analyze(method: str, argv: Sequence[str]) -> int:
    try:
        return int(instance(FILE_COMMANDS[method]).main(method, argv))
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _verify(bundle: Path) -> int:
    import django
    from django.conf import settings

    # The analyses import the models, but nothing here opens a database or the data folder.
    if not settings.configured:
        apps = ["elicitation", "assessments"]
        settings.configure(INSTALLED_APPS=apps, USE_I18N=False)
        django.setup()
    return int(resolve_name("assessments.exchange.bundles.verifying.verify")(bundle))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="concord", description="Expert elicitation for human reliability assessment."
    )
    parser.add_argument("--version", action="version", version=f"Concord {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="run the web server and a worker")
    serve.add_argument("--demo", action="store_true", help="add example studies and print sign-in links")
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=8000, help="0 picks a free port (default: %(default)s)")
    serve.add_argument("--data", type=Path, metavar="DIR", help="folder for the database and secret key")

    analyze = commands.add_parser("analyze", help="analyse a file, with no server or database")
    analyze.add_argument("method", choices=FILE_COMMANDS, help="add --help after it for its options")
    analyze.add_argument("file", metavar="FILE")

    verify = commands.add_parser("verify", help="recompute a study bundle's analyses and compare")
    verify.add_argument("bundle", type=Path, metavar="BUNDLE")

    commands.add_parser("manage", help="run one of Django's commands")
    return parser
