"""The real settings, on a throwaway data folder and with no mail or broker from the environment."""

import atexit
import os
import secrets
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="concord-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith(("CONCORD_", "CELERY_", "EMAIL_"))]:
    del os.environ[_name]
os.environ["CONCORD_DATA"] = _folder
os.environ["CONCORD_SECRET_KEY"] = secrets.token_urlsafe(50)

from elicitation.config.settings import *  # noqa: E402, F403
from elicitation.config.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because an in-memory database is one connection shared between threads.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0
CELERY_TASK_ALWAYS_EAGER = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
