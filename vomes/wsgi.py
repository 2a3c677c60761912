import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from vomes.operations.home import require_secret_key

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vomes.settings")
require_secret_key()
application = get_wsgi_application()
# Importing the pages now, before gunicorn forks, spares each process's first visitor the wait.
get_resolver().reverse_dict  # noqa: B018
