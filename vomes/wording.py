"""Wording that all three apps share. It needs no Django."""


def counted(number: int, noun: str) -> str:
    """Return "1 job" or "1,200 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
