import pytest

from tests.committee import classic_committee


@pytest.fixture
def representative(vo, administrator):
    return classic_committee(vo)
