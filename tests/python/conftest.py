import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the package's bvplab command."""
    return lambda *words: subprocess.run([sys.executable, "-m", "bvplab", *words], capture_output=True, text=True)
