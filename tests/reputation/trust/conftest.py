import pytest

from tests.api import api_client


@pytest.fixture
def service(db):
    return api_client("read", "report")


@pytest.fixture
def report(service):
    def send(*feedback, client="carol", by="shop", **details):
        items = [{"client": client, "service": by, "feedback": value, **details} for value in feedback]
        response = service.post("/api/v1/trust/feedback/", items)
        assert response.status_code == 201, response.content
        return response.json()

    return send


@pytest.fixture
def evaluate(service):
    def ask(client="carol", **question):
        response = service.post("/api/v1/trust/evaluate/", {"client": client, **question})
        assert response.status_code == 200, response.content
        return response.json()

    return ask
