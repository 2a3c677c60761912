"""Public logs and ratings, which are not part of the project. Tests that need one skip without it."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("VOMES_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"{name} is public data kept outside the project; set VOMES_SHARED to its folder")
    return path
