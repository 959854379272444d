"""A strategy is for the prenex form, but is often found much sooner on the tree that this was made from.

If each quantifier there has one polarity and each variable one binder, the two have the same variables, and a
function of a scope's free variables is one of earlier variables in the prefix.
"""

from circuit.formula import Formula
from circuit.quantifiers.branches import outline
from circuit.quantifiers.tree import quantifier_tree
from circuit.verdict import Reduction
from engines.portfolio.members import Member
from engines.portfolio.race import Race

TREE = ("tree",)  # a worker that does not inherit this view restores a tree from the prefix
SHARES = {"selection": 1.0, "expansion": 0.25}  # beside 1 for all other members together
WITHOUT_BRANCHES = 0.2


def add_tree(race: Race, tree: Formula) -> None:
    """The race, which has not started, is on the prenex form of `tree`, which is rectified."""
    if any(scope.exists is None for scope in quantifier_tree(tree)):
        return
    race.views.add(TREE, Reduction(tree))
    others = [runner.member for runner in race.runners if "tree" not in runner.member.view]
    weight = sum(member.weight for member in others) * (1 if outline(tree)[1] else WITHOUT_BRANCHES)
    race.hold([])
    race.hold([*(Member(engine, TREE, share * weight) for engine, share in SHARES.items()), *others])
