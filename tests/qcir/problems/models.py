"""Seeded random AIGER models, and an explicit search of their states that uses no encoder."""

from itertools import product
from typing import NamedTuple

from qcir.formats.aiger import read_aiger
from qcir.terms.model import model_of


class Model(NamedTuple):
    inputs: int
    latches: list[tuple[int, int | None]]  # next, reset
    gates: list[tuple[int, int]]
    bad: list[int]
    constraints: list[int]
    justice: tuple[list[int], ...] = ()
    fairness: tuple[int, ...] = ()
    controls: tuple[int, ...] = ()  # places among the inputs

    def text(self):
        first, latches = self.inputs + 1, len(self.latches)
        counts = self.inputs, latches, 0, len(self.gates), len(self.bad), len(self.constraints)
        rows = [
            ("aag", self.inputs + latches + len(self.gates), *counts, len(self.justice), len(self.fairness))
        ]
        rows += [(2 * i,) for i in range(1, first)]
        rows += [(2 * i, n, 2 * i if r is None else r) for i, (n, r) in enumerate(self.latches, first)]
        rows += [(literal,) for literal in self.bad + self.constraints]
        rows += [(len(literals),) for literals in self.justice]
        rows += [(literal,) for literals in [*self.justice, self.fairness] for literal in literals]
        rows += [(2 * i, *gate) for i, gate in enumerate(self.gates, first + latches)]
        rows += [(f"i{place}", f"controllable_{place}x") for place in self.controls]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def loaded(self):
        return model_of(read_aiger(self.text().encode(), "model"), self.text().encode())

    def evaluator(self, state, inputs):
        values = [0, *inputs, *state]

        def value(literal):
            return values[literal >> 1] ^ literal & 1

        for a, b in self.gates:
            values.append(value(a) & value(b))
        return value

    def step(self, state, inputs):
        """The next state and the violated properties; None if a constraint fails."""
        value = self.evaluator(state, inputs)
        if not all(map(value, self.constraints)):
            return None
        return tuple(value(n) for n, _ in self.latches), [i for i, bad in enumerate(self.bad) if value(bad)]

    def starts(self):
        return set(product(*([0, 1] if reset is None else [reset] for _, reset in self.latches)))

    def steps(self, state):
        return [step for row in product([0, 1], repeat=self.inputs) if (step := self.step(state, row))]

    def layers(self):
        """The states at each distance."""
        layers, seen, layer = [], set(), self.starts()
        while layer := {state for state in layer - seen if self.steps(state)}:
            layers.append(layer)
            seen |= layer
            layer = {after for state in layer for after, _ in self.steps(state)}
        return layers

    def first_bad_step(self):
        for distance, layer in enumerate(self.layers()):
            if any(violated for state in layer for _, violated in self.steps(state)):
                return distance
        return None

    def shortest_lasso(self, number):
        """The fewest steps of a run that ends in a loop in which that justice property's literals are met."""
        needed, rows = (
            frozenset([*self.justice[number], *self.fairness]),
            list(product([0, 1], repeat=self.inputs)),
        )
        layer, seen, steps = {(state, None, frozenset()) for state in self.starts()}, set(), 0
        while layer := layer - seen:
            seen |= layer
            following, steps = set(), steps + 1
            for (state, first, met), row in product(layer, rows):
                if step := self.step(state, row):
                    now = met | frozenset(filter(self.evaluator(state, row), needed))
                    following.add((step[0], state if first is None else first, now))
                    following |= {(step[0], None, met)} if first is None else set()
            if any(state == first and met == needed for state, first, met in following):
                return steps
            layer = following
        return None

    def is_realizable(self):
        """The greatest set of states in which each move of the environment has a safe reply."""
        theirs = [place for place in range(self.inputs) if place not in self.controls]
        replies = {}
        for row in product([0, 1], repeat=self.inputs):
            replies.setdefault(tuple(row[place] for place in theirs), []).append(row)
        region = set(product([0, 1], repeat=len(self.latches)))

        def is_safe(state, row):
            step = self.step(state, row)
            return step is None or (not step[1] and step[0] in region)

        while lost := {
            s for s in region if not all(any(is_safe(s, r) for r in rs) for rs in replies.values())
        }:
            region -= lost
        return self.starts() <= region

    def assert_fails(self, witness, bound):
        status, properties, start, *rows, end = witness.splitlines()
        assert (status, end) == ("1", ".")
        assert 1 <= len(rows) <= bound + 1
        state = tuple(map(int, start))
        assert state in self.starts()
        for row in rows:
            assert len(row) == self.inputs
            state, violated = self.step(state, list(map(int, row)))
        assert properties == "".join(f"b{i}" for i in violated) != ""


def random_model(rng, inputs=None):
    """A shift register with random feedback, so that some states lie far away."""
    inputs, latches, gates = rng.randint(0, 2) if inputs is None else inputs, rng.randint(0, 4), []

    def pick():
        return rng.randrange(2 * (1 + inputs + latches + len(gates)))

    def gate(a, b):
        gates.append((a, b))
        return 2 * (inputs + latches + len(gates))

    for _ in range(rng.randint(0, 6)):
        gate(pick(), pick())
    nexts = [
        2 * (inputs + i) ^ rng.randrange(2) if i and rng.random() < 0.8 else pick() for i in range(latches)
    ]
    constraints = [gate(pick(), pick()) ^ 1 for _ in range(rng.randint(0, 2))]
    bad = []
    for _ in range(rng.randint(1, 2)):
        literal = pick() if rng.random() < 0.4 else 1
        for i in range(latches):
            literal = gate(literal, 2 * (inputs + 1 + i) ^ rng.randrange(2))
        bad.append(literal)
    return Model(inputs, [(n, rng.choice([0, 0, 0, 1, 1, None])) for n in nexts], gates, bad, constraints)


def random_live_model(rng):
    model = random_model(rng)

    def literals(most):
        largest = model.inputs + len(model.latches) + len(model.gates)
        return [rng.randrange(2 * largest + 2) for _ in range(rng.randint(0, most))]

    justice = tuple(literals(2) for _ in range(rng.randint(1, 2)))
    return model._replace(bad=[], justice=justice, fairness=tuple(literals(1)))


def random_game(rng):
    model = random_model(rng, rng.randint(1, 3))
    controls = sorted(
        rng.sample(range(model.inputs), rng.randint(0 if rng.random() < 0.2 else 1, model.inputs))
    )
    return model._replace(controls=tuple(controls))


def counter(bits):
    """Counts while its input is set, and is bad when all bits are."""
    gates, nexts, carry = [], [], 2

    def gate(a, b):
        gates.append((a, b))
        return 2 * (1 + bits + len(gates))

    full = 1
    for bit in range(4, 4 + 2 * bits, 2):
        both = gate(bit, carry)
        nexts.append(gate(both ^ 1, gate(bit ^ 1, carry ^ 1) ^ 1))
        carry, full = both, gate(full, bit)
    return Model(1, [(n, 0) for n in nexts], gates, [full], [])
