"""For `gunicorn -c python:elicitation.config.gunicorn`."""

from typing import Any

from elicitation.config import environment, settings
from elicitation.config.warming import warm_up

wsgi_app = "elicitation.config.wsgi:application"
bind = "0.0.0.0:8000"
workers = environment.whole_number("WEB_CONCURRENCY", 2)
threads = 4
control_socket_disable = True
# There is no access log, because paths hold personal links. Errors go through the same filter as Django's.
logconfig_dict: dict[str, Any] = {
    **settings.LOGGING,
    "loggers": {
        "gunicorn.error": {"level": "INFO", "propagate": True},
        "gunicorn.access": {"level": "WARNING"},
    },
}


def on_starting(server: Any) -> None:
    if settings.QUEUE_IS_IN_MEMORY:
        raise RuntimeError(
            "Under gunicorn no worker would run the analyses. Set CELERY_BROKER_URL, or use `concord serve`."
        )


def post_worker_init(worker: Any) -> None:
    warm_up()
