from vomes.errors import Refusal

LONGEST = 4000


def require_text(text: str, field: str, missing: str) -> str:
    """The text without its padding. `missing` is the refusal when nothing is left."""
    text = text.strip()
    if not text:
        raise Refusal(missing, field=field)
    if len(text) > LONGEST:
        raise Refusal(f"The {field} is longer than {LONGEST:,} characters.", field=field)
    return text
