"""Gunicorn's settings: `gunicorn --config python:vomes.operations.web_server`."""

from vomes.settings.environment import whole_number

wsgi_app = "vomes.wsgi"
workers = whole_number("VOMES_WEB_PROCESSES", 2, least=1)
# With threads, a slow upload or a browser's idle connection does not take up a whole process.
worker_class = "gthread"
threads = 4
preload_app = True
graceful_timeout = 5
loglevel = "warning"
# Two installations of one user would otherwise contend for the same socket file.
control_socket_disable = True
