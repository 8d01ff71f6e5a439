import pytest
from hypothesis import HealthCheck, settings

from tests.support.postgres import Postgres
from tests.support.service import Server, serving

pytest_plugins = ["tests.support.terminal"]
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    """One open server for all tests that store nothing."""
    with serving(f"sqlite:///{tmp_path_factory.mktemp('shared')}/db.sqlite") as client:
        yield client


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    """One real, open server for all tests that need a process and store nothing."""
    folder = tmp_path_factory.mktemp("server")
    with Server(f"sqlite:///{folder}/db.sqlite", folder, job_workers=0) as server:
        yield server


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path}/db.sqlite"


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request, sqlite_url):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return sqlite_url
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def fresh(database_url):
    """An open server of the test's own, on each kind of database."""
    with serving(database_url) as client:
        yield client
