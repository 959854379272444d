"""The expansion engine: optional eager elimination, then counterexample-guided expansion of what is left."""

from circuit.formula import Formula
from circuit.prenex import prenex
from circuit.sat import BACKENDS
from circuit.verdict import Reduction, Verdict, Want
from engines.cegar.search import Policy, Search
from engines.contract import Engine, Steps
from engines.settings import Option

UNLIMITED = 10**9


class Expansion(Engine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option("expansion.sat", "minisat", tuple(BACKENDS), "the SAT solver"),
        Option("expansion.learn", "16", (), "guess a strategy after this many replies; 0 never does"),
        Option("expansion.copy", "999999999", (), "edges that copies may take for each refinement"),
        # For `diagrams`, the portfolio runs the BDD engine ahead of this one.
        Option("expansion.eager", "off", ("off", "circuit", "diagrams"), "first eliminate from the inside"),
        Option("expansion.budget", "300000", (), "the edges at which eager elimination on the circuit stops"),
    )

    def search(self) -> Steps[Verdict]:
        reduction, want = Reduction(self.formula), self.settings.want
        if self.options["eager"] == "circuit":
            from engines.expansion.eager import eliminate_blocks

            formula = prenex(self.formula, self.settings.prenex).formula
            reduction = yield from eliminate_blocks(
                formula, want, int(self.options["budget"]), self.statistics
            )
        return reduction.back((yield from self.play(reduction.formula)))

    def play(self, formula: Formula) -> Steps[Verdict]:
        strategy = self.settings.want == Want.STRATEGY
        policy = Policy(
            self.options["sat"],
            UNLIMITED,
            int(self.options["copy"]),
            int(self.options["learn"]),
            keep_rules=strategy,
        )
        search = Search(formula, policy, self.statistics)
        wins = yield from search.solve([])
        winner = search.tree.exists == wins
        if strategy and not search.has_strategy(winner):
            move = search.assignment.move(search.root.variables) if wins else {}
            search = Search(formula, policy._replace(expanding=(winner,)), self.statistics)
            yield from search.solve([variable ^ (not value) for variable, value in move.items()])
        return Verdict(winner, search.plays(winner))
