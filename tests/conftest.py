import json
import os
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

from helpers import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SLOW = {
    line
    for line in (ROOT / "tests" / "slow.txt").read_text().splitlines()
    if line and not line.startswith("#")
}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the page and the slow tests")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path.is_relative_to(ROOT / "tests" / "page"):
        return True
    return None


def is_slow(item):
    names = {item.path.name, f"{item.path.name}::{getattr(item, 'originalname', item.name)}"}
    return bool(names & SLOW)


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if is_slow(item)])
        items[:] = [item for item in items if not is_slow(item)]


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "public-data").is_dir():
        reason = "other people's files, in ../shared, are not part of this repository"
        if os.environ.get("TALLYCHECK_REQUIRE_SHARED") == "1":
            pytest.fail(f"Required but absent: {reason}")
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def public(shared):
    return shared / "public-data"


@pytest.fixture(scope="session")
def reference(shared):
    return json.loads((shared / "reference" / "values.json").read_text())


def pytest_make_parametrize_id(val, argname):
    # Parallel processes must agree on the tests' names, and a workbook's bytes hold the time.
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def boulder(shared, public, tmp_path_factory):
    """The folder of Boulder County's 2024 results, dealt onto cards."""
    folder = tmp_path_factory.mktemp("boulder")
    statement = public / "county" / "boulder-2024-statement-of-votes.csv"
    subprocess.run([sys.executable, shared / "make_county.py", statement, folder], check=True)
    return folder
