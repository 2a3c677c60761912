"""The errors that users are meant to read. Free of Django, so that readers and maths can raise them."""


class Refusal(Exception):
    """Nothing was changed, and the message says why.

    Pages show it beside the form, commands print it and exit non-zero, and the API answers 400.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class Conflict(Refusal):
    """The request was sound, but the thing has already been done or decided."""


class Forbidden(Refusal):
    """The actor may not do this."""
