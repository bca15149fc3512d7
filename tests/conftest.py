import os
import signal
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def pytest_addoption(parser):
    parser.addoption("--backwards", action="store_true", help="Run the files in reverse order.")


def pytest_configure():
    """Commands that tests interrupt would inherit what a background job or `nohup` ignores."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_DFL)


def pytest_collection_modifyitems(config, items):
    """Files with slow tests go first, so that the workers finish together."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    backwards = config.getoption("backwards")
    items.sort(key=lambda item: (item.path not in slow, item.path), reverse=backwards)


@pytest.fixture(autouse=True)
def forget_written_modules(tmp_path_factory):
    """Forget the modules that a test wrote and imported, so that another may use their names."""
    before = set(sys.modules)
    yield
    for name in set(sys.modules) - before:
        file = getattr(sys.modules[name], "__dict__", {}).get("__file__")
        if file and Path(file).is_relative_to(tmp_path_factory.getbasetemp()):
            del sys.modules[name]


@pytest.fixture(scope="session")
def shared_data():
    """UN and GBD files that may not be redistributed, kept in a folder beside the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("the reference data are not in ../shared/data")
    return folder
