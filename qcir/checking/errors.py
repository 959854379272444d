"""The error that every checker raises."""


class Invalid(Exception):
    """A certificate or proof does not show what it claims. The message names the first fault.

    >>> import qcir
    >>> x, y = qcir.variables("x y")
    >>> qcir.check(x & ~y, qcir.solve(x & y, certificate=True).certificate)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    qcir.checking.errors.Invalid: the existential strategy loses...
    """
