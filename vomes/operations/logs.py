import logging
import re

# Links in mail and the addresses of feeds carry their secret as one long part of the path.
SECRET_IN_PATH = re.compile(r"(?<=/)[\w:=~%+-]{20,}|(?<=\S\?)\w+=\S+")


class HideSecrets(logging.Filter):
    """Blanks long path parts and query strings in what Django and gunicorn say about a request."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith(("django.", "gunicorn.")):
            record.msg, record.args = SECRET_IN_PATH.sub("[hidden]", record.getMessage()), ()
        return True
