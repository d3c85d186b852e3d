"""The one error that users are meant to see, and the warnings that they may want to filter."""


class InputError(ValueError):
    """A file, key or argument cannot be used. The message names it, the cause and the remedy."""


class ScaleWarning(UserWarning):
    """The length or the frequency that a file states is implausible, or an argument was used in its place."""


class OutOfRangeWarning(UserWarning):
    """The cilia have left the range of shapes in which the model holds."""
