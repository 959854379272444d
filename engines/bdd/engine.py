"""The BDD engine: its methods take turns, with shares that follow their promise, until all have given up."""

from circuit.bdd.orders import has_places, spans_the_game
from circuit.formula import TRUE, Formula
from circuit.steps import Steps
from circuit.transform.redundancy import bare_root
from circuit.verdict import UNKNOWN, Verdict
from engines.bdd.circuit_game import CircuitGame
from engines.bdd.eliminate import Elimination
from engines.bdd.game import PlaceGame
from engines.bdd.method import Method
from engines.contract import Engine
from engines.settings import SWITCH, Option

METHODS: dict[str, type[Method]] = {"eliminate": Elimination, "places": PlaceGame, "circuit": CircuitGame}
FEWEST_TURNS = 5
LEAST_PROMISE = 0.01


class BddEngine(Engine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option(
            "bdd.method",
            "auto",
            ("auto", *METHODS),
            "eliminate quantifiers, search on one BDD for each place, or search on the circuit",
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
        running = {name: method.solve(formula) for name, method in methods.items()}
        charged = dict.fromkeys(running, 0.0)
        while running:
            shares = {name: max(priors[name] * methods[name].promise, LEAST_PROMISE) for name in running}
            self.promise = max(shares.values())
            name = min(running, key=lambda name: charged[name] + 1 / shares[name])
            try:
                steps = next(running[name])
            except StopIteration as end:
                verdict: Verdict = end.value
                if verdict.value is not None:
                    return verdict
                del running[name]
            else:
                charged[name] += steps / shares[name]
                yield steps
        return UNKNOWN

    def priors(self, formula: Formula) -> dict[str, float]:
        """The methods that apply. One that is named but does not apply leaves the formula to elimination."""
        priors = {"eliminate": 1.0}
        if formula.is_prenex:
            is_game = len(formula.prefix) >= FEWEST_TURNS
            priors = {"circuit": 1.0, "eliminate": 0.05} if is_game else {"circuit": 0.1, "eliminate": 1.0}
        if has_places(formula) and spans_the_game(formula):
            priors = {"places": 1.0, "circuit": 0.1, "eliminate": priors["eliminate"] / 2}
        elif has_places(formula):
            priors["places"] = 0.03
        method = self.options["method"]
        return priors if method == "auto" else {method if method in priors else "eliminate": 1.0}
