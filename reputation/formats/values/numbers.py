"""Numbers with a decimal point or comma, and perhaps with their thousands grouped."""

import math
import re
import unicodedata

from reputation.formats.problems import BadValue, quoted

PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,3})?", re.ASCII)
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[., '’])\d{3}((?P=group)\d{3})*(?P<tail>[.,]\d+)?", re.ASCII
)


def plain_signs(text: str) -> str:
    """Turn full-width digits, typographic minus signs and unusual spaces into ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def parse_number(text: str, decimal: str = ".") -> float:
    """Read a number. `decimal` is the file's expected decimal sign, which decides `1.234` and `1,234`."""
    spelled = plain_signs(text)
    grouped = GROUPED.fullmatch(spelled)
    if PLAIN.fullmatch(spelled):
        if grouped and grouped["group"] != decimal:
            raise BadValue(
                f"{quoted(text)} could hold decimals or thousands; write it without a thousands separator"
            )
    elif grouped and not (grouped["tail"] or "").startswith(grouped["group"]):
        spelled = spelled.replace(grouped["group"], "")
    else:
        raise BadValue(f"{quoted(text)} is not a number")
    number = float(spelled.replace(",", "."))
    if not math.isfinite(number):
        raise BadValue(f"{quoted(text)} is too large")
    return number
