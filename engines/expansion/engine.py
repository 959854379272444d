"""The expansion engine: optional eager elimination, then counterexample-guided expansion of what is left."""

from circuit.errors import Unsupported
from circuit.formula import TRUE, Formula
from circuit.sat import BACKENDS
from circuit.strategy import decision_list
from circuit.verdict import Reduction, Verdict, Want
from engines.contract import Engine, Steps
from engines.expansion.games import Game, Rules, Subgame, Values, winner
from engines.settings import Option

ORACLE_SLICE = 10_000


class Expansion(Engine):
    OPTIONS = (
        Option("expansion.sat", "minisat", tuple(BACKENDS), "the SAT solver"),
        Option("expansion.learn", "16", (), "guess a strategy after this many replies; 0 never does"),
        # For `diagrams`, the portfolio runs the BDD engine ahead of this one.
        Option("expansion.eager", "off", ("off", "circuit", "diagrams"), "first eliminate from the inside"),
        Option("expansion.budget", "300000", (), "the edges at which eager elimination on the circuit stops"),
    )

    def search(self) -> Steps[Verdict]:
        reduction, want = Reduction(self.formula), self.settings.want
        if self.options["eager"] == "circuit":
            from engines.expansion.eager import eliminate_blocks

            reduction = yield from eliminate_blocks(
                self.formula, want, int(self.options["budget"]), self.statistics
            )
        return reduction.back((yield from self.play(reduction.formula)))

    def play(self, formula: Formula) -> Steps[Verdict]:
        dag, prefix, root = formula
        if root <= TRUE:
            return Verdict(root == TRUE)
        first = prefix[0].exists
        rules = Rules(dag, self.options["sat"], int(self.options["learn"]), self.statistics)
        game = Game(rules, [block.variables for block in prefix], root ^ (not first))
        main = game.subgames[0] if game.subgames else None
        values: Values = {}
        first_wins = yield from winner(game, values)
        move = {v: values[v] for v in prefix[0].variables} if first_wins else {}
        value = first == first_wins
        if self.settings.want != Want.STRATEGY or main is None or (first_wins and len(prefix) == 2):
            return Verdict(value, move)
        if len(prefix) == 2 + first_wins:
            last = main.game().subgames[0] if first_wins else main
            return Verdict(value, dag.compose(move | self.reply_function(last)))
        return (yield from self.strategy_by_oracle(formula, move))

    def reply_function(self, subgame: Subgame) -> Values:
        """For a subgame of one block whose replies refute every move: the first reply that does."""
        dag = self.formula.dag
        rules = [(dag.substitute([subgame.matrix], reply)[0] ^ 1, reply) for reply in subgame.replies]
        return decision_list(dag, subgame.blocks[0], rules)

    def strategy_by_oracle(self, formula: Formula, move: Values) -> Steps[Verdict]:
        """With the loser's variables after them, the replies do not tell which to play. The oracle does."""
        if self.settings.oracle is None:
            raise Unsupported("expansion needs an oracle for a strategy of this many blocks")
        oracle = self.settings.oracle(formula.with_root(formula.dag.substitute([formula.root], move)[0]))
        while not oracle.finished:
            oracle.run(ORACLE_SLICE)
            yield ORACLE_SLICE
        return Verdict(oracle.verdict.value, {**oracle.verdict.plays, **move})
