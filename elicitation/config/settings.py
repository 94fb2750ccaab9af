"""Settings, read from the environment. docs/operations.md lists the variables."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
from csp.constants import NONE, SELF

from elicitation.config import environment

django_stubs_ext.monkeypatch()

# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent.parent
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DEBUG = False
DEMO = environment.text("CONCORD_DEMO") == "True"
SECRET_KEY = environment.secret_key()

PUBLIC_URL = environment.public_url()
_public = urlsplit(PUBLIC_URL)
_host = _public.hostname or ""
ALLOWED_HOSTS = [
    f"[{_host}]" if ":" in _host else _host,
    "localhost",
    "127.0.0.1",
    "[::1]",
    *environment.text("CONCORD_ALLOWED_HOSTS").replace(",", " ").split(),
]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# Concord speaks no TLS itself, so an https address means a proxy in front, whose headers are trusted.
IS_BEHIND_PROXY = _public.scheme == "https"
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = IS_BEHIND_PROXY
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if IS_BEHIND_PROXY else None
SECURE_SSL_HOST = _public.netloc
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
SECURE_HSTS_SECONDS = 31_536_000 if IS_BEHIND_PROXY else 0
# Whether HSTS should bind other hosts, or go on the browsers' preload list, is for the domain's owner.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
# Personal links are paths, so no request may carry a path in its Referer header.
SECURE_REFERRER_POLICY = "strict-origin"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

INSTALLED_APPS = [
    "elicitation",
    "assessments",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "elicitation.web.middleware.limited_size",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "elicitation.web.middleware.private_pages",
    "elicitation.studies.changes.recording_changes",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "elicitation.config.urls"
WSGI_APPLICATION = "elicitation.config.wsgi.application"
FORM_RENDERER = "elicitation.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "elicitation.web.components",
                "assessments.presenting.tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

DATABASES = {"default": environment.database()}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "elicitation.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "elicitation.accounts.lockout.attempted_address"
AXES_CLIENT_IP_CALLABLE = "elicitation.accounts.lockout.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# The access log would store the path of each sign-in link.
AXES_DISABLE_ACCESS_LOG = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["elicitation.api.protocol.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["elicitation.api.protocol.TextOnlyParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["elicitation.api.throttle.InstallationThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{environment.whole_number('CONCORD_API_RATE', 600)}/minute"},
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "elicitation.api.protocol.as_problem",
    "PAGE_SIZE": 100,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Concord",
    "VERSION": "1",
    "DESCRIPTION": "Make a token in Concord's menu, and send it as `Authorization: Bearer …`.",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "elicitation.api.protocol.document_problems",
        "assessments.api.schema.document_results",
    ],
    "SCHEMA_PATH_PREFIX": "/api/v1(/studies/{study_id}(?=/\\w))?",
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
}

EMAIL_BACKEND = "elicitation.web.mail.NotSetUp"
globals().update(_mail := environment.mail())
MAIL_IS_SET_UP = bool(_mail)
EMAIL_TIMEOUT = 20
MAIL_RATE = environment.whole_number("CONCORD_MAIL_RATE", 300)
DEFAULT_FROM_EMAIL = environment.sender(ALLOWED_HOSTS[0])

# Work that shows no sign of life for this long is taken to be lost, and is queued again.
PATIENCE = timedelta(seconds=environment.whole_number("CONCORD_PATIENCE", 60))
_broker = environment.address("CELERY_BROKER_URL", "redis://localhost:6379/0", "redis", "rediss")
QUEUE_IS_IN_MEMORY = not _broker
CELERY_BROKER_URL = _broker or "memory://localhost//"
# A page that queues work must not wait for a broker that is down. A worker waits for ever.
# Rows say what is due, so Redis need not track unacknowledged messages. Where it does, kombu 5.7 crashes a
# busy worker that loses its connection.
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float] = (
    {"polling_interval": 0.05}
    if QUEUE_IS_IN_MEMORY
    else {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 5, "ack_emulation": False}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
# This scheduler keeps no file. Every task below only catches up with the database, so it needs no memory.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE: dict[str, Any] = {
    name: {"task": task, "schedule": seconds}
    for name, task, seconds in [
        ("invitations", "elicitation.tasks.recover_invitations", PATIENCE.total_seconds() / 2),
        ("runs", "assessments.tasks.recover_runs", PATIENCE.total_seconds() / 2),
        ("jobs", "elicitation.tasks.recover_jobs", PATIENCE.total_seconds() / 2),
        ("deadlines", "elicitation.tasks.close_overdue_rounds", 10),
        ("reminders", "elicitation.tasks.send_scheduled_reminders", 300),
        ("uploads", "elicitation.tasks.discard_old_uploads", 600),
    ]
}

LANGUAGE_CODE = "en-gb"
# Of the experts' pages and mails, each under its own name. Everything else is in English.
LANGUAGES = [
    ("en-gb", "English"),
    ("es", "Español"),
    ("ro", "Română"),
    ("sr-latn", "Srpski"),
    ("zh-hans", "简体中文"),
]
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"redacting": {"()": "elicitation.config.logs.RedactingFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "redacting"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.server": {"handlers": [], "level": "WARNING", "propagate": True},
        "waitress.queue": {"level": "ERROR"},
    },
}
