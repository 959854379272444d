"""The error that every checker raises."""


class Invalid(Exception):
    """A certificate or proof does not show what it claims. The message names the first fault."""
