from django.db import connection
from django.test.utils import CaptureQueriesContext


def queries_of(function, *arguments, **options):
    """How many queries a call makes. A page has to have opened."""
    with CaptureQueriesContext(connection) as queries:
        result = function(*arguments, **options)
    assert getattr(result, "status_code", 200) == 200
    return len(queries)
