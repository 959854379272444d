"""Counterexample-guided instantiation of quantifiers, with terms (Wintersteiger, Hamadi and de Moura 2010).

A SAT solver takes each quantifier `exists x. f(x)` as a bit q. Where q is to be true, `q -> f(y)` for a new y
says all. Where a model has q false, a search of the same kind on f looks for an x that proves it wrong, and
`f(t) -> q` is added for a term t that does so too. Quantifiers within f(y) and f(t) are further bits.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

from circuit.errors import TooLarge
from circuit.formula import FALSE
from circuit.interleave import first_of
from circuit.steps import Steps
from circuit.verdict import UNKNOWN, Verdict
from circuit.words.problem import WordProblem
from circuit.words.rewrite import POSITIVE, Rewriter, rewriting
from circuit.words.semantics import VAR, ones
from circuit.words.simplify import simplifying
from engines.contract import Work
from engines.settings import Option, Settings
from engines.words.ground import ABSTRACT, Ground
from engines.words.model import Model
from engines.words.projection import Projection

WITH = Option(
    "instantiation.with", "terms", ("terms", "values"), "what instances of quantifiers are made with"
)
DEEPEST_NEST = 60  # searches within one another
SAMPLES = 8  # points that are tried before the SAT solver, while that pays
TURN = 20_000  # steps
LEAD = 3  # the weight of the method that answered last
PATIENCE = 64  # models that may get an operator wrong while instances still exclude them
HALF_PROMISE_AT = 500_000  # steps
EARLIER_POINTS = 6
LEAST_EFFORT, EFFORT_PER_INSTANCE, MOST_EFFORT = 12, 12, 400
Method = Callable[[dict[int, int]], Steps[Model | None]]


class Instantiation(Work[WordProblem]):
    OPTIONS = (WITH, ABSTRACT)

    def search(self) -> Steps[Verdict]:
        problem = yield from rewriting(self.problem)  # a store of its own, which goes when the engine does
        if problem is None:
            return UNKNOWN
        shared = Shared(self.settings, Random(self.settings.seed), self.statistics)
        try:
            verdict = yield from satisfying(problem, shared)
        except TooLarge:
            return UNKNOWN
        if verdict.value:
            return Verdict(
                True, evidence=dict(zip(self.problem.free, verdict.evidence.values(), strict=True))
            )
        return verdict

    def run(self, budget: float = float("inf")) -> Verdict:
        """Most problems need a few instances, or else far too many."""
        self.promise = HALF_PROMISE_AT / (HALF_PROMISE_AT + self.statistics["steps"])
        return super().run(budget)


class Shared(NamedTuple):
    """By all the searches of an engine."""

    settings: Settings
    random: Random
    statistics: Counter[str]

    def simple(self, width: int) -> int:
        small = self.random.getrandbits(3)
        return self.random.choice((0, 1, small, small, ~small, 1 << width - 1)) & ones(width)


def satisfying(problem: WordProblem, shared: Shared) -> Steps[Verdict]:
    if not isinstance(problem.terms, Rewriter):
        raise TooLarge
    model = yield from Search(problem.terms, shared, problem.root).solve({})
    return Verdict(False) if model is None else Verdict(True, evidence={x: model[x] for x in problem.free})


class Quantifier:
    """What one search knows of one."""

    def __init__(self) -> None:
        self.witnessed: int | None = None  # its body on new variables
        self.instances: dict[int, None] = {}  # negated
        self.search: Search | None = None
        self.points: list[Model] = []  # where it was found true, the latest last
        self.false_at: set[tuple[tuple[int, int], ...]] = set()


class Search:
    """Satisfies a formula, again and again, for given values of its outer variables."""

    def __init__(self, terms: Rewriter, shared: Shared, goal: int, outer: int = 0, depth: int = 0) -> None:
        if depth > DEEPEST_NEST:
            raise TooLarge
        self.shared, self.terms, self.goal, self.depth = shared, terms, goal, depth
        self.with_terms = shared.settings.value(WITH) == "terms"
        self.ground = Ground(
            terms, outer, shared.settings.value(ABSTRACT), self.with_terms, shared.statistics
        )
        self.quantifiers: dict[int, Quantifier] = {}
        self.mistakes = Counter[int]()  # of each abstract term
        self.samples = SAMPLES
        self.methods = [self.refining, self.specialising]  # the last one to answer is first
        self.started = False
        self.instances = 0

    def model(self, values: dict[int, int]) -> Model:
        return Model(self.terms, values, self.shared.random.getrandbits)

    def solve(self, given: dict[int, int]) -> Steps[Model | None]:
        if self.goal in self.terms.quantified:
            return (yield from self.refining(given))
        if (sample := (yield from self.sampling(given))) is not None:
            return sample
        if not given:
            return (yield from self.refining(given))

        def attempt(method: Method) -> Steps[tuple[Method, Model | None]]:
            return method, (yield from method(given))

        answer = yield from first_of(zip((LEAD, 1), map(attempt, self.methods), strict=True), TURN)
        assert answer is not None
        self.methods.sort(key=lambda method: method != answer[0])
        return answer[1]

    def sampling(self, given: dict[int, int]) -> Steps[Model | None]:
        """Simple values make simple instances. Random ones make instances that overlap little."""
        shared = self.shared
        for count in range(self.samples):
            is_simple = self.with_terms and 2 * count < self.samples
            sample = Model(self.terms, dict(given), shared.simple if is_simple else shared.random.getrandbits)
            if sample[self.goal]:
                self.samples = SAMPLES
                return sample
            yield self.terms.spent()
        self.samples = max(self.samples // 2, 1)
        return None

    def specialising(self, given: dict[int, int]) -> Steps[Model | None]:
        """Afresh, with the given values in the formula. Simplification may then leave little of it."""
        terms = self.terms
        values = {x: value for x, value in given.items() if terms.nodes[x].op == VAR}
        [goal] = terms.replace([self.goal], {x: terms.constant(values[x], terms.width(x)) for x in values})
        problem, back = yield from simplifying(terms.problem(goal))
        self.shared.statistics["specialised searches"] += 1
        verdict = back((yield from satisfying(problem, self.shared)))
        return self.model(values | verdict.evidence) if verdict.value else None

    def refining(self, given: dict[int, int]) -> Steps[Model | None]:
        if not self.started:
            yield from self.require(self.goal)
            self.started = True
        ground, outer = self.ground, self.model(dict(given))
        while (yield from ground.search(outer)):
            self.shared.statistics["candidates"] += 1
            chosen = given | ground.values(ground.chosen)
            guess = self.model(chosen | ground.values(ground.abstract))
            wrong = [term for term in ground.abstract if term not in ground.exact and guess.is_wrong(term)]
            blamed, before = [], self.instances
            if wrong:
                relevant = self.relevant(guess, with_instances=True)
                blamed = [term for term in wrong if term in relevant]
                for quantifier in self.claimed_false(guess, relevant) if blamed else ():
                    if self.terms.nodes[quantifier].operands[0] not in self.terms.quantified:
                        yield from self.is_false(quantifier, guess, wrong)
            if self.instances == before:
                drawn = {x: value for x, value in guess.values.items() if self.terms.nodes[x].op == VAR}
                if (yield from self.is_solution(model := self.model(drawn | chosen))):
                    return model
            is_stuck = self.instances == before
            assert wrong or not is_stuck, "each round excludes its candidate"
            yield from self.refine(blamed or wrong * is_stuck, guess, is_stuck)
        return None

    def require(self, formula: int, unless: int = FALSE) -> Steps[None]:
        """Also gives new variables to each quantifier that this may need to be true."""
        terms, pending = self.terms, [(formula, unless)]
        while pending:
            formula, unless = pending.pop()
            yield from self.ground.require(terms.or_([formula, unless]))
            for term, sign in terms.outer_quantifiers(formula).items():
                record = self.quantifiers.setdefault(term, Quantifier())
                if sign & POSITIVE and record.witnessed is None:
                    body, *variables = terms.nodes[term].operands
                    [record.witnessed] = terms.replace([body], terms.copies(variables))
                    pending.append((record.witnessed, terms.not_(term)))

    def relevant(self, model: Model, with_instances: bool) -> dict[int, None]:
        """The terms that make the goal true, in order. A formula that is false in the model is skipped."""
        found: dict[int, None] = {}
        formulas, seen = [self.goal], set[int]()
        while formulas:
            terms = model.relevant([formula for formula in formulas if model[formula]], seen)
            found.update(dict.fromkeys(terms))
            formulas = []
            for term in filter(self.quantifiers.__contains__, terms):
                record = self.quantifiers[term]
                if model[term] and record.witnessed is not None:
                    formulas.append(record.witnessed)
                elif not model[term] and with_instances:
                    formulas += record.instances
        return found

    def claimed_false(self, model: Model, terms: Iterable[int]) -> list[int]:
        return [term for term in terms if term in self.quantifiers and not model[term]]

    def is_solution(self, model: Model) -> Steps[bool]:
        """If the model is wrong about a quantifier, that gets an instance."""
        relevant = self.relevant(model, with_instances=False)
        witnessed = [self.quantifiers[x].witnessed for x in relevant if x in self.quantifiers and model[x]]
        if not model[self.goal] or not all(body is not None and model[body] for body in witnessed):
            return False
        claims = self.claimed_false(model, relevant)
        for quantifier in claims:
            if not (yield from self.is_false(quantifier, model)):
                break
        else:
            return True
        if self.terms.nodes[quantifier].operands[0] in self.terms.quantified:
            for inner in self.claimed_false(model, self.relevant(model, with_instances=True)):
                if inner != quantifier:
                    yield from self.is_false(inner, model)
        return False

    def is_false(self, quantifier: int, model: Model, wrong: Iterable[int] = ()) -> Steps[bool]:
        """If it is not, it gets an instance that shows so. The wrong terms keep their values for this."""
        terms, record = self.terms, self.quantifiers[quantifier]
        outer = terms.free[quantifier]
        given = {x: model[x] for x in (*terms.members(outer), *wrong) if not terms.free[x] & ~outer}
        if (point := tuple(given.items())) in record.false_at:
            return True
        if record.search is None:
            record.search = Search(
                terms, self.shared, terms.nodes[quantifier].operands[0], outer, self.depth + 1
            )
        witness = yield from record.search.solve(given)
        if witness is None:
            record.false_at.add(point)
            return True
        for instance in (yield from self.instances_of(quantifier, witness)):
            if (excluded := terms.not_(instance)) not in record.instances:
                record.instances[excluded] = None
                self.instances += 1
                self.shared.statistics["instances"] += 1
                yield from self.require(excluded, unless=quantifier)
        record.points = [*record.points[1 - EARLIER_POINTS :], self.model(given)]
        return False

    def instances_of(self, quantifier: int, witness: Model) -> Steps[list[int]]:
        terms, record = self.terms, self.quantifiers[quantifier]
        body, *variables = terms.nodes[quantifier].operands
        choices = [{x: terms.constant(witness[x], terms.width(x)) for x in variables}]
        has_words = any(terms.width(x) > 1 for x in terms.members(terms.free[quantifier]))
        if has_words and self.with_terms:
            effort = min(LEAST_EFFORT + EFFORT_PER_INSTANCE * len(record.instances), MOST_EFFORT)
            projection = Projection(witness, terms.set_of(variables), record.points, effort)
            choices.append((yield from projection.terms_for(body)))
        return [terms.replace([body], choice)[0] for choice in choices]

    def refine(self, wrong: list[int], guess: Model, is_stuck: bool) -> Steps[None]:
        """Lemmas come first, then circuits."""
        self.mistakes.update(wrong)
        for term in wrong:
            if (yield from self.ground.add_lemma(term, guess)):
                is_stuck = False
        for term in wrong:
            if is_stuck or self.mistakes[term] > PATIENCE:
                yield from self.ground.make_exact(term)
