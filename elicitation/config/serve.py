"""`concord serve`: the database, the web server, a worker and its schedule, in one process."""

import os
import signal
import socket
import sys
import threading
from pkgutil import resolve_name

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError
from waitress import create_server

from elicitation.config.warming import warm_up
from elicitation.rules.limits import OWN_FILE

EVERY_ADDRESS = ("0.0.0.0", "::")
WEB_THREADS = 8


def serve(host: str, port: int, *, demo: bool) -> int:
    # Binding comes first: a second server must stop before it touches the first one's queued work.
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        print(f"Cannot listen on {host}:{port}: {error}. Try another --port or --host.", file=sys.stderr)
        return 2
    name = socket.gethostname() if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    if not os.environ.get("CONCORD_PUBLIC_URL"):
        os.environ["CONCORD_PUBLIC_URL"] = f"http://{name}:{listener.getsockname()[1]}"
    os.environ["CONCORD_DEMO"] = str(demo)
    try:
        django.setup()
        call_command("migrate", interactive=False, verbosity=0)
    except (ImproperlyConfigured, OperationalError) as error:
        print(f"Concord cannot start: {error}", file=sys.stderr)
        return 2

    from elicitation.accounts.links import first_administrator_link
    from elicitation.config.wsgi import application

    links: dict[str, str] = resolve_name("assessments.methods.demo.install_demo")() if demo else {}
    if link := first_administrator_link():
        links["Create the first administrator (works once)"] = link
    warm_up()
    _start_worker()
    server = create_server(
        application,
        sockets=[listener],
        threads=WEB_THREADS,
        connection_limit=500,
        max_request_body_size=2 * OWN_FILE.file_bytes,
        clear_untrusted_proxy_headers=not settings.IS_BEHIND_PROXY,
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    for label, link in links.items():
        print(f"\n{label}:\n  {link}")
    if "sqlite" in str(settings.DATABASES["default"]["ENGINE"]):
        print(f"\nData is kept in {settings.DATABASES['default']['NAME']}")
    print(f"Concord is running at {settings.PUBLIC_URL}/ (Ctrl+C stops it)")
    server.run()
    return 0


def _start_worker() -> None:
    from celery.beat import Service

    from elicitation.config.celery import app
    from elicitation.web import postman

    worker = app.WorkController(
        pool_cls="solo", concurrency=1, without_gossip=True, without_heartbeat=True, without_mingle=True
    )
    if settings.QUEUE_IS_IN_MEMORY:
        # That queue died with the last process, so whatever it left unfinished is known to be lost.
        for name in ("invitations", "runs", "jobs"):
            app.tasks[settings.CELERY_BEAT_SCHEDULE[name]["task"]](restarted=True)
    for service in (worker, Service(app, scheduler_cls=settings.CELERY_BEAT_SCHEDULER)):
        threading.Thread(target=service.start, daemon=True).start()
    postman.start()
