"""The one error that users are meant to see."""


class InputError(ValueError):
    """A file, key or argument cannot be used. The message names it, the cause and the remedy."""
