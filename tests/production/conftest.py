import os

import pytest

from tests.production.stack import Stack, free_port, new_database


@pytest.fixture(scope="module")
def postgres():
    if not (url := os.environ.get("DATABASE_URL")):
        pytest.skip("Set DATABASE_URL to a PostgreSQL server, and put redis-server on PATH.")
    return url


@pytest.fixture(scope="module")
def installed(postgres, tmp_path_factory):
    settings = {"CONCORD_PATIENCE": "3", "EMAIL_URL": f"smtp://127.0.0.1:{free_port()}"}
    with new_database(postgres) as url, Stack(tmp_path_factory.mktemp("stack"), url, **settings) as stack:
        yield stack


@pytest.fixture
def stack(installed):
    """With every service up, whatever the test before did to them. No mail server listens."""
    installed.start("redis", "web", "worker", "beat")
    return installed
