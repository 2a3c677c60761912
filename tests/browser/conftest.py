import pytest

from tests.browser.driving import chromium


@pytest.fixture
def browser():
    with chromium() as running:
        yield running
