"""Takes numpy's numbers and arrays like Python's own, without ever being the first to import numpy."""

from typing import Any


def plain(value: Any) -> Any:
    """A numpy scalar, or an array without dimensions, as Python's own object. Anything else as it is."""
    return value.item() if getattr(value, "shape", None) == () else value


def whole(value: object, what: str) -> int:
    number = plain(value)
    if not isinstance(number, int):
        raise TypeError(f"{what} is a whole number, not {type(number).__name__}")
    return int(number)


class Element:
    """One element to numpy, which would otherwise split a word into bits and cast `==` to a bool."""

    __slots__ = ()

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: object, **keywords: object) -> Any:
        import numpy

        def boxed(element: Element) -> object:
            box = numpy.empty((), object)
            box[()] = element
            return box

        operands = [boxed(each) if isinstance(each, Element) else each for each in inputs]
        return getattr(ufunc, method)(*operands, **{"dtype": object} | keywords)
