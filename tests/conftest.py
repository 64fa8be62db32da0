import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the first test of each file")


def pytest_collection_modifyitems(config, items):
    """A file's first test is its plainest use. Those that start LibreOffice are passed over."""
    if config.getoption("--quick"):
        first = {}
        for item in items:
            if "libreoffice" not in item.fixturenames:
                first.setdefault(item.path, item)
        chosen = set(first.values())
        config.hook.pytest_deselected(items=[item for item in items if item not in chosen])
        items[:] = first.values()


@pytest.fixture(scope="session")
def need():
    """Skip a test that lacks something, saying what. In CI that is a failure."""

    def check(present, reason):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return check


@pytest.fixture(scope="session")
def data(need):
    """Real plans, curves, markets and mortality. Most state no licence, so none is kept here."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    need(folder.is_dir(), "The real data is not in ../shared/data.")
    return folder
