import itertools

import pytest


@pytest.fixture
def file_of(tmp_path):
    numbers = itertools.count()

    def write(content, name=None):
        path = tmp_path / (name or f"jobs-{next(numbers)}.csv")
        path.write_text(content)
        return path

    return write


@pytest.fixture
def small_batches(monkeypatch):
    for module in ("checking", "imports", "undo"):
        monkeypatch.setattr(f"reputation.records.{module}.BATCH_JOBS", 3)
