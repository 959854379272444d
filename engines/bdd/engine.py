"""The BDD engine: its methods take turns, with shares that follow their promise, until all have given up."""

from functools import partial

from circuit.bdd.orders import has_places, spans_the_game
from circuit.formula import TRUE, Formula
from circuit.interleave import first_of
from circuit.steps import Steps
from circuit.transform.redundancy import bare_root
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.eliminate import Elimination
from engines.bdd.method import Method
from engines.bdd.places import PlaceGame
from engines.contract import Engine
from engines.settings import SWITCH, Option
from engines.tunables import BESIDE_GAME, FEW_PLACES, FEWEST_TURNS

METHODS: dict[str, type[Method]] = {"eliminate": Elimination, "places": PlaceGame}


class BddEngine(Engine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option(
            "bdd.method",
            "auto",
            ("auto", *METHODS, "circuit"),
            "eliminate quantifiers, search on one BDD for each place, or leave it to the engine `game`",
        ),
        Option("bdd.reorder", "on", SWITCH, "improve the order of the variables by sifting"),
    )

    def search(self) -> Steps[Verdict]:
        dag, _, root = self.formula
        formula = self.formula.with_root(bare_root(dag, root) if self.formula.is_prenex else root)
        if formula.root <= TRUE:
            return Verdict(formula.root == TRUE)
        priors = self.priors(formula)
        reorder = self.options["reorder"] == "on"
        methods = {name: METHODS[name](self.settings.want, reorder, self.statistics) for name in priors}
        shares = dict(priors)

        def attempt(name: str) -> Steps[Verdict | None]:
            work = methods[name].solve(formula)
            try:
                while True:
                    self.promise = max(shares.values())
                    steps = next(work)
                    shares[name] = priors[name] * methods[name].promise
                    yield steps
            except StopIteration as end:
                del shares[name]
                return None if end.value.value is None else end.value

        found = yield from first_of((partial(shares.__getitem__, name), attempt(name)) for name in priors)
        return found or UNKNOWN

    def priors(self, formula: Formula) -> dict[str, float]:
        """The methods that apply. One that is named but does not apply leaves the formula to elimination."""
        is_game = formula.is_prenex and len(formula.prefix) >= self.settings.number(FEWEST_TURNS)
        priors = {"eliminate": self.settings.number(BESIDE_GAME) if is_game else 1.0}
        if has_places(formula) and spans_the_game(formula):
            priors = {"places": 1.0, "eliminate": priors["eliminate"] / 2}
        elif has_places(formula):
            priors["places"] = self.settings.number(FEW_PLACES)
        method = self.options["method"]
        return priors if method == "auto" else {method if method in priors else "eliminate": 1.0}
