"""Random SMT-LIB scripts. Each term comes with a Python function that gives its value from those of names."""

from collections.abc import Callable
from itertools import product
from math import prod
from typing import NamedTuple

NAMES = ["x", "y", "|x|", "|a b|", "z!1"]  # few, so that they hide one another


def signed(value, width):
    return value - (value >> width - 1 << width)


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1) if b else (1 if a < 0 else -1)


def fits(value, width):
    return -(1 << width - 1) <= value < 1 << width - 1


# From the operands as unsigned numbers, the same as signed ones, and the width.
WORDS = {
    "bvadd": lambda a, b, s, t, w: a + b,
    "bvsub": lambda a, b, s, t, w: a - b,
    "bvmul": lambda a, b, s, t, w: a * b,
    "bvand": lambda a, b, s, t, w: a & b,
    "bvor": lambda a, b, s, t, w: a | b,
    "bvxor": lambda a, b, s, t, w: a ^ b,
    "bvnand": lambda a, b, s, t, w: ~(a & b),
    "bvnor": lambda a, b, s, t, w: ~(a | b),
    "bvxnor": lambda a, b, s, t, w: ~(a ^ b),
    "bvudiv": lambda a, b, s, t, w: a // b if b else -1,
    "bvurem": lambda a, b, s, t, w: a % b if b else a,
    "bvsdiv": lambda a, b, s, t, w: quotient(s, t),
    "bvsrem": lambda a, b, s, t, w: s - t * quotient(s, t),
    "bvsmod": lambda a, b, s, t, w: s % t if t else s,
    "bvshl": lambda a, b, s, t, w: a << min(b, w),
    "bvlshr": lambda a, b, s, t, w: a >> b,
    "bvashr": lambda a, b, s, t, w: s >> b,
}
PREDICATES = {
    "=": lambda a, b, s, t, w: a == b,
    "distinct": lambda a, b, s, t, w: a != b,
    "bvult": lambda a, b, s, t, w: a < b,
    "bvule": lambda a, b, s, t, w: a <= b,
    "bvugt": lambda a, b, s, t, w: a > b,
    "bvuge": lambda a, b, s, t, w: a >= b,
    "bvslt": lambda a, b, s, t, w: s < t,
    "bvsle": lambda a, b, s, t, w: s <= t,
    "bvsgt": lambda a, b, s, t, w: s > t,
    "bvsge": lambda a, b, s, t, w: s >= t,
    "bvuaddo": lambda a, b, s, t, w: a + b >= 1 << w,
    "bvusubo": lambda a, b, s, t, w: a < b,
    "bvumulo": lambda a, b, s, t, w: a * b >= 1 << w,
    "bvsaddo": lambda a, b, s, t, w: not fits(s + t, w),
    "bvssubo": lambda a, b, s, t, w: not fits(s - t, w),
    "bvsmulo": lambda a, b, s, t, w: not fits(s * t, w),
    "bvsdivo": lambda a, b, s, t, w: t == -1 and not fits(-s, w),
}
CONNECTIVES = {
    "and": all,
    "or": any,
    "xor": lambda values: sum(values) % 2,
    "=>": lambda values: not all(values[:-1]) or values[-1],
    "=": lambda values: len(set(values)) == 1,
    "distinct": lambda values: len(set(values)) == len(values),
}


class Term(NamedTuple):
    text: str
    value: Callable[[dict], int]


def sort_text(sort):
    return f"(_ BitVec {sort})" if sort else "Bool"


def assignments(sorts):
    return (
        dict(zip(sorts, row, strict=True))
        for row in product(*(range(2 << max(s - 1, 0)) for s in sorts.values()))
    )


class Generator:
    """A scope maps names, without their bars, to sorts. A sort is a width, or 0 for Bool."""

    def __init__(self, rng, widest=3):
        self.rng, self.widest = rng, widest
        self.constants = {f"c{i}": self.sort() for i in range(rng.randint(1, 3))}
        self.declarations = [f"(declare-const {name} {sort_text(s)})" for name, s in self.constants.items()]
        self.functions = []
        for number in range(rng.randrange(3)):
            parameters, sort = self.sorted_names(), self.sort()
            body = self.term(sort, self.constants | parameters, 2)
            self.functions.append((f"f{number}", parameters, sort, body))
            self.declarations.append(
                f"(define-fun f{number} {listed(parameters)} {sort_text(sort)} {body.text})"
            )

    def sort(self):
        return self.rng.choice([0, self.widest, self.widest, self.rng.randint(1, self.widest)])

    def sorted_names(self):
        return {name.strip("|"): self.sort() for name in self.rng.sample(NAMES, self.rng.randint(1, 2))}

    def formula(self, depth=3):
        return self.term(0, self.constants, depth)

    def models(self, formulas):
        return (each for each in assignments(self.constants) if all(f.value(each) for f in formulas))

    def term(self, sort, scope, depth):
        kinds = [self.let, self.ite, self.call, self.annotated]
        kinds += (
            [self.word, self.word, self.word, self.reshaped]
            if sort
            else [self.quantifier, self.predicate] * 3
        )
        kinds += [] if sort else [self.connective] * 2
        text, value = self.rng.choice(kinds)(sort, scope, depth - 1) if depth > 0 else self.atom(sort, scope)
        return Term(text, lambda names: int(value(names)) % (2 << max(sort - 1, 0)))

    def atom(self, sort, scope):
        if (known := [name for name in scope if scope[name] == sort]) and self.rng.random() < 0.8:
            name = self.rng.choice(known)
            return f"|{name}|" if " " in name or self.rng.random() < 0.2 else name, lambda names: names[name]
        if not sort and self.rng.random() < 0.8:
            return self.predicate(sort, scope, 0)
        value = self.rng.getrandbits(max(sort, 1))
        spellings = [f"#b{value:0{sort}b}", f"(_ bv{value} {sort})"] + [f"#x{value:0{sort // 4}X}"] * (
            sort % 4 == 0
        )
        return self.rng.choice(spellings) if sort else ["false", "true"][value], lambda _: value

    def binary(self, table, width, scope, depth):
        name, a, b = (
            self.rng.choice(list(table)),
            self.term(width, scope, depth),
            self.term(width, scope, depth),
        )

        def value(names):
            m, n = a.value(names), b.value(names)
            return table[name](m, n, signed(m, width), signed(n, width), width)

        return f"({name} {a.text} {b.text})", value

    def word(self, sort, scope, depth):
        return self.binary(WORDS, sort, scope, depth)

    def predicate(self, _, scope, depth):
        return self.binary(PREDICATES, self.rng.choice([*scope.values(), 0]) or self.widest, scope, depth)

    def reshaped(self, sort, scope, depth):
        n = self.rng.randrange(sort)
        a, narrow, wide = (self.term(width, scope, depth) for width in (sort, sort - n, sort + n))
        low = self.term(n, scope, depth)
        choices = [
            (f"(bvnot {a.text})", lambda v: ~a.value(v)),
            (f"(bvneg {a.text})", lambda v: -a.value(v)),
            (f"(bvmul {a.text} {a.text} {a.text})", lambda v: prod([a.value(v)] * 3)),
            (f"((_ zero_extend {n}) {narrow.text})", narrow.value),
            (f"((_ sign_extend {n}) {narrow.text})", lambda v: signed(narrow.value(v), sort - n)),
            (f"((_ extract {sort + n - 1} {n}) {wide.text})", lambda v: wide.value(v) >> n),
            (f"((_ rotate_left {n + sort}) {a.text})", lambda v: a.value(v) * (1 + 2**sort) >> sort - n),
            (f"((_ rotate_right {n}) {a.text})", lambda v: a.value(v) * (1 + 2**sort) >> n),
            (f"((_ repeat {sort}) (bvcomp {a.text} {a.text}))", lambda _: -1),
            (f"(concat {narrow.text} {low.text})", lambda v: narrow.value(v) << n | low.value(v)),
        ]
        return self.rng.choice(choices if n else choices[:-1])

    def connective(self, _, scope, depth):
        name = self.rng.choice(list(CONNECTIVES))
        operands = [self.term(0, scope, depth) for _ in range(self.rng.randint(2, 3))]
        text = f"(not ({name} {' '.join(each.text for each in operands)}))"
        return text, lambda names: not CONNECTIVES[name]([each.value(names) for each in operands])

    def ite(self, sort, scope, depth):
        test, a, b = (self.term(each, scope, depth) for each in (0, sort, sort))
        return f"(ite {test.text} {a.text} {b.text})", lambda v: (a if test.value(v) else b).value(v)

    def annotated(self, sort, scope, depth):
        if not sort:
            return self.connective(sort, scope, depth)
        inner = self.term(sort, scope, depth)
        return f'(! {inner.text} ; a comment (\n :note "a ""string"" ;)")', inner.value

    def let(self, sort, scope, depth):
        sorts = self.sorted_names()
        bound = {name: self.term(each, scope, depth) for name, each in sorts.items()}
        body = self.term(sort, scope | sorts, depth)
        text = f"(let ({' '.join(f'(|{name}| {each.text})' for name, each in bound.items())}) {body.text})"
        return text, lambda v: body.value(v | {name: each.value(v) for name, each in bound.items()})

    def quantifier(self, _, scope, depth):
        sorts, (name, combine) = self.sorted_names(), self.rng.choice([("forall", all), ("exists", any)])
        sorts = dict(list(sorts.items())[: 1 + (self.rng.random() < 0.2)])
        body = self.term(0, scope | sorts, depth)
        text = f"({name} {listed(sorts)} {body.text})"
        return text, lambda names: combine(body.value(names | each) for each in assignments(sorts))

    def call(self, sort, scope, depth):
        if not (known := [function for function in self.functions if function[2] == sort]):
            return self.word(sort, scope, depth) if sort else self.predicate(sort, scope, depth)
        name, parameters, _, body = self.rng.choice(known)
        given = {parameter: self.term(each, scope, depth) for parameter, each in parameters.items()}
        text = f"({name} {' '.join(each.text for each in given.values())})"
        return text, lambda v: body.value(v | {key: each.value(v) for key, each in given.items()})


def listed(sorts):
    return f"({' '.join(f'(|{name}| {sort_text(sort)})' for name, sort in sorts.items())})"


def script(generator, formulas):
    return "\n".join(
        [*generator.declarations, *(f"(assert {each.text})" for each in formulas), "(check-sat)\n"]
    )
