"""Seeded random problems on words, and their truth by enumeration."""

from circuit.dag import Dag
from circuit.words.blast import Blaster
from circuit.words.operators import OPERATORS, apply
from circuit.words.problem import WordProblem
from circuit.words.terms import Terms
from engines.settings import Settings
from engines.words.diagrams import Diagrams
from tests.brute import Tables

BINARY = [
    name
    for name, operator in OPERATORS.items()
    if name.startswith("bv") and operator.arity != 1 and not operator.predicate and name != "bvcomp"
]
COMPARISONS = [name for name, operator in OPERATORS.items() if operator.predicate and operator.arity != 1]
MOST_SPARSE = 9  # variables


class Generator:
    """Terms share their parts, and quantifiers bind any of the variables, again and again."""

    def __init__(self, random, widths):
        self.random, self.terms = random, Terms()
        self.variables = [self.terms.variable(f"x{i}", width) for i, width in enumerate(widths)]
        self.widths, self.made = list(widths), {}
        self.binary = random.choice([BINARY, ["bvadd", "bvsub", "bvmul"], random.sample(BINARY, 3)])
        self.comparisons = random.choice([COMPARISONS, ["=", "=", "distinct", "bvult", "bvsle"]])

    def apply(self, name, *operands, indices=()):
        return apply(self.terms, name, operands, indices)

    def leaf(self, width):
        random = self.random
        if random.random() < 0.25:
            value = random.choice([0, 1, -1, 2, 1 << width - 1, random.getrandbits(width)])
            return self.terms.constant(value, width)
        alike = [x for x in self.variables if self.terms.width(x) == width]
        return self.terms.resized(random.choice(alike or self.variables), width, random.random() < 0.5)

    def word(self, width, depth):
        made = self.made.setdefault(width, [])
        if depth <= 0 or self.random.random() < 0.2:
            return self.random.choice(made) if made and self.random.random() < 0.3 else self.leaf(width)
        made.append(self.operation(width, depth - 1))
        return made[-1]

    def operation(self, width, depth):
        random, draw = self.random, self.random.random()
        if draw < 0.15:
            return self.apply(random.choice(["bvnot", "bvneg"]), self.word(width, depth))
        if draw < 0.25:
            return self.apply("ite", self.formula(depth), self.word(width, depth), self.word(width, depth))
        if draw < 0.33 and width > 1:
            cut = random.randrange(1, width)
            return self.apply("concat", self.word(cut, depth), self.word(width - cut, depth))
        if draw < 0.4:
            low = random.randrange(2)
            whole = self.word(width + low + random.randrange(2), depth)
            return self.apply("extract", whole, indices=(low + width - 1, low))
        return self.apply(random.choice(self.binary), self.word(width, depth), self.word(width, depth))

    def formula(self, depth):
        random, draw = self.random, self.random.random()
        if depth <= 0 or draw < 0.2:
            width = random.choice(self.widths)
            sides = [self.word(width, random.randint(0, min(depth, 1) + 1)) for _ in range(2)]
            return self.apply(random.choice(self.comparisons), *sides)
        if draw < 0.55:
            bound = random.sample(self.variables, random.randint(1, min(len(self.variables), 3)))
            return self.terms.quantify(random.random() < 0.5, bound, self.formula(depth - 1))
        name = random.choice(["and", "and", "and", "or", "or", "=>", "xor", "ite"])
        return self.apply(name, *(self.formula(depth - 1) for _ in range(3 if name == "ite" else 2)))


def random_problem(random, widths=None):
    """Half of them have a prefix, under which every variable matters and few answers are easy."""
    width = random.randint(1, 4)
    count = random.randint(2, {1: 10, 2: 7, 3: 5, 4: 4}[width])
    widths = widths or [random.choice([width, width, width, 1, 2]) for _ in range(count)]
    generator = Generator(random, widths)
    terms, variables = generator.terms, generator.variables
    root = terms.and_(generator.formula(random.randint(0, 3)) for _ in range(random.randint(1, 2)))
    root = random.choice([root, terms.not_(root)])
    if random.random() < 0.5:
        for i in range(len(variables) - 1, random.randrange(2) - 1, -1):
            root = terms.quantify(i % 2 == 0, [variables[i]], root)
    return WordProblem(terms, tuple(variables), root)


def is_satisfiable(problem, values=None):
    """With values, whether those satisfy it. The gates of each operator have a test of their own."""
    blaster = Blaster(problem.terms, Dag())
    [root] = blaster.bits(problem.root)
    tables = Tables(blaster.dag, [root])
    table = tables.of(root)
    for variable in problem.free if values is not None else ():
        assert 0 <= values[variable] < 1 << problem.terms.width(variable)
        for place, bit in enumerate(blaster.bits(variable)):
            table = tables.cofactor(table, bit, values[variable] >> place & 1)
    return table != 0


def are_equal(terms, these, those):
    """Whether two lists of terms have the same values at every point."""
    blaster = Blaster(terms, dag := Dag())
    pairs = [zip(blaster.bits(a), blaster.bits(b), strict=True) for a, b in zip(these, those, strict=True)]
    differ = dag.or_([dag.xor(x, y) for pair in pairs for x, y in pair])
    return Tables(dag, [differ]).of(differ) == 0


def check_verdict(problem, verdict):
    assert verdict.value == is_satisfiable(problem)
    assert not verdict.value or is_satisfiable(problem, verdict.evidence)


def solved(problem):
    """By BDDs, which take more variables than a truth table does."""
    verdict = Diagrams(problem, Settings()).run()
    assert verdict.value is not None
    return verdict


class Sparse(Generator):
    """Most variables occur once. Each belongs to any quantifier above it, whatever the polarity."""

    def __init__(self, random, width):
        super().__init__(random, [width])
        self.scopes, self.fresh = [list(self.variables)], random.choice([0.3, 0.6, 0.8])

    def leaf(self, width):
        if self.random.random() < self.fresh and len(self.terms.names) < MOST_SPARSE:
            variable = self.terms.variable(f"x{len(self.terms.names)}", width)
            self.random.choice(self.scopes).append(variable)
            return variable
        self.variables = [x for scope in self.scopes for x in scope]
        return super().leaf(width)

    def formula(self, depth):
        random, draw = self.random, self.random.random()
        if draw < 0.1:
            return self.word(1, min(depth, 1))
        if depth <= 0 or draw < 0.25:
            return super().formula(0)
        if draw < 0.65:
            self.scopes.append([])
            outside = {width: list(made) for width, made in self.made.items()}
            body, self.made = self.formula(depth - (random.random() < 0.5)), outside
            return self.terms.quantify(random.random() < 0.5, self.scopes.pop(), body)
        name = random.choice(["and", "or", "=>", "xor", "ite"])
        return self.apply(name, *(self.formula(depth - 1) for _ in range(3 if name == "ite" else 2)))


def sparse_problem(random, width):
    generator = Sparse(random, width)
    root = generator.formula(random.randint(1, 3))
    return WordProblem(generator.terms, tuple(generator.scopes[0]), root)
