"""Names stand as given, so `007` stays `007`. They only have to be fit to store and show."""

import re
import unicodedata

from reputation.formats import limits
from reputation.formats.decoding import UNDECODED
from reputation.formats.problems import BadValue, quoted

# Persian and Indic spelling needs the two joiners.
JOINERS = dict.fromkeys((0x200C, 0x200D))


def parse_name(text: str, field: str | None = None, longest: int = limits.NAME_CHARACTERS) -> str:
    if not text.isascii():
        if UNDECODED.search(text):
            raise BadValue(f"{quoted(text)} holds bytes of another encoding; name the encoding", field=field)
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    if not text:
        raise BadValue("it is empty", field=field)
    if len(text) > longest:
        raise BadValue(f"{quoted(text)} is longer than {longest} characters", field=field)
    if not text.isprintable() and not text.translate(JOINERS).isprintable():
        raise BadValue(f"{quoted(text)} holds a control or invisible character", field=field)
    return text


def spreadsheet_id(text: str, field: str) -> str:
    """Return a job's id without the `.0` that pandas and spreadsheets add to whole numbers."""
    if text.isdecimal():
        return text
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text):
        raise BadValue(f"{quoted(text)} was rounded by a spreadsheet; format the column as text", field=field)
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)
