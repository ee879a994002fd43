import json
import os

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
