"""The engine `split`: its options, and what it keeps of the search for a move, a strategy or a proof."""

from circuit.formula import Formula
from circuit.steps import Steps
from circuit.verdict import Verdict, Want
from engines.contract import Engine
from engines.settings import SWITCH, Option, Settings
from engines.split.calculus import Calculus
from engines.split.proof import ProofWriter, require_names
from engines.split.search import Rules, Search, run


class Split(Engine):
    NEEDS_PRENEX = False
    OPTIONS = (
        Option("split.miniscope", "on", SWITCH, "solve independent parts apart"),
        Option("split.units", "on", SWITCH, "assign unit literals"),
        Option("split.pure", "on", SWITCH, "assign pure literals"),
        Option("split.backjump", "on", SWITCH, "skip the second value of a variable that did not matter"),
        Option("split.cache", "2000000", (), "how many literals of solved subformulas to keep; 0 for none"),
        Option("split.lookahead", "16", (), "levels of nested quantifiers that simplification looks into"),
        Option("split.order", "dynamic", ("dynamic", "static"), "branch by weight, or in the order declared"),
        Option("split.sat", "on", SWITCH, "give subformulas with one kind of quantifier to a SAT solver"),
    )

    def __init__(self, formula: Formula, settings: Settings) -> None:
        super().__init__(formula, settings)
        self.root = formula.closed()
        if settings.proof is not None:
            require_names(formula.dag, self.root)

    def search(self) -> Steps[Verdict]:
        if self.settings.proof is None:
            return (yield from self.decide(None))
        from tempfile import TemporaryFile

        with TemporaryFile(prefix="qcir-") as draft:
            return (yield from self.decide(ProofWriter(draft, self.formula.dag, self.root)))

    def decide(self, proof: ProofWriter | None) -> Steps[Verdict]:
        on = {name: value == "on" for name, value in self.options.items()}
        rules = Rules(
            miniscope=on["miniscope"],
            units=on["units"],
            pure=on["pure"],
            backjump=on["backjump"],
            sat=on["sat"] and proof is None,
            dynamic=self.options["order"] == "dynamic",
            cache=int(self.options["cache"]),
            lookahead=int(self.options["lookahead"]),
        )
        dag, prefix = self.formula.dag, self.formula.prefix
        blocks = {Want.VALUE: [], Want.MOVE: prefix[:1], Want.STRATEGY: prefix}[self.settings.want]
        calculus = Calculus(dag, {variable for block in blocks for variable in block.variables}, proof)
        sequent = yield from run(Search(dag, self.root, rules, calculus, self.statistics).scope(self.root))
        if proof is not None and self.settings.proof is not None:
            with open(self.settings.proof, "wb") as out:
                proof.conclude(calculus.close(self.root, sequent).step, out)
        return Verdict(sequent.winner, sequent.plays)
