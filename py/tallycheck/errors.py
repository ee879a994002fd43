"""The one exception that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place.

    `field` names the option or form field at fault, where there is one.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, short and free of control characters, for a message."""
    text = str(value)
    shown = "".join(c if c.isprintable() else "\ufffd" for c in text[:limit])
    return f'"{shown}…"' if len(text) > limit else f'"{shown}"'
