"""The numbers in names: their natural order, and the words that numbered bits make."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from qcir.formats.errors import as_token

BIT = re.compile(r"(.+)(?:_(0|[1-9][0-9]{0,5})|\[(0|[1-9][0-9]{0,5})\])", re.DOTALL)
NUMBER = re.compile(r"([0-9]{1,18})")

Words = dict[str, dict[int, str]]  # for each word, its bits' names by their places


def natural(name: str) -> list[str | int]:
    """A key by which sort-4 comes before sort-10."""
    return [int(part) if index % 2 else part for index, part in enumerate(NUMBER.split(name))]


def in_file_order(names: Mapping[int, str], declared: Iterable[str]) -> Callable[[Iterable[int]], list[int]]:
    """Sorts variables as their names were declared. Any others keep their order, at the end."""
    ranks = {name: rank for rank, name in enumerate(declared)}
    return lambda variables: sorted(variables, key=lambda v: ranks.get(names.get(v, ""), len(ranks)))


def bit_of(name: str) -> tuple[str, int] | None:
    """The word and the place, for a name such as a_3 or a[3]."""
    bit = BIT.fullmatch(name)
    return (bit[1], int(bit[2] or bit[3])) if bit else None


def words_among(names: Iterable[str]) -> Words:
    """A name that is also a variable's, or that has bits in both spellings, is no word."""
    listed = dict.fromkeys(names)
    words: Words = defaultdict(dict)
    for name in listed:
        if (bit := bit_of(name)) and bit[0] not in listed:
            words[bit[0]][bit[1] if bit[1] not in words[bit[0]] else -1] = name
    return {
        word: bits
        for word, bits in words.items()
        if -1 not in bits and len({name.endswith("]") for name in bits.values()}) == 1
    }


def is_whole(_: str, bits: Mapping[int, str]) -> bool:
    return 1 < len(bits) == max(bits) + 1


def with_numbers(
    values: Mapping[str, bool], is_word: Callable[[str, Mapping[int, str]], bool] = is_whole
) -> dict[str, int]:
    """The values in their order, with each word as one number in the place of its first bit."""
    words = {word: bits for word, bits in words_among(values).items() if is_word(word, bits)}
    numbers = {word: sum(values[name] << i for i, name in bits.items()) for word, bits in words.items()}
    owners = {name: word for word, bits in words.items() for name in bits.values()}
    return {
        owners.get(name, name): numbers[owners[name]] if name in owners else value
        for name, value in values.items()
    }


def as_digits(number: int) -> str:
    """Python refuses to write a very long number in decimal."""
    return str(number) if number < 1 << 128 else hex(number)


def spelt(values: Mapping[str, bool]) -> list[str]:
    """Each variable as x or -x, and each word as a=5."""
    return [
        "-" * (not value) + as_token(name)
        if isinstance(value, bool)
        else f"{as_token(name)}={as_digits(value)}"
        for name, value in with_numbers(values).items()
    ]
