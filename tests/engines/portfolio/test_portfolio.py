import pytest

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged
from circuit.quantifiers.parts import components
from circuit.verdict import Want
from engines import pipeline
from engines.pipeline import decide
from engines.portfolio import race
from engines.settings import Settings
from engines.workers.resources import Resources
from qcir.formats.reading import read_bytes
from tests.brute import assert_verdict
from tests.command import too_hard
from tests.disguises import disguised
from tests.formulas import random_cnf, random_prenex, seeds


def joined(rng, count):
    """Prenex formulas side by side, that share only the variables of the player who needs just one."""
    dag, player = Dag(), rng.random() < 0.5
    shared = [dag.variable() for _ in range(3)]
    blocks = [Block(player == (i % 2 == 0), shared[i // 2 :][: i % 2]) for i in range(7)]
    roots = []
    for _ in range(count):
        part = random_prenex(rng, 5)
        own = {v: rng.choice(shared) if rng.random() < 0.4 else dag.variable() for v in part.variables()}
        for variable in set(own.values()) - set(shared):
            rng.choice(blocks[::2]).variables.append(variable)
        roots += dag.adopt(part.dag, [part.root], own)
    return Formula(dag, merged(blocks), dag.and_(roots) ^ (not player))


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_components_are_solved_apart(want):
    split = 0
    for rng in seeds(150):
        formula = joined(rng, rng.randint(2, 3))
        split += bool(components(formula)[1])
        assert_verdict(formula, decide(formula, "auto", Settings(want=want)).verdict, want)
    assert split > 30


def test_an_easy_part_decides_before_a_hard_one():
    dag, _, _ = hard = read_bytes(too_hard().encode()).formula
    x, y = dag.variable(), dag.variable()
    easy = dag.quantify(False, [x], dag.quantify(True, [y], dag.xor(x, y)))
    for jobs in (1, 2):
        formula = Formula(dag, [], dag.or2(hard.closed(), easy))
        assert decide(formula, "auto", Settings(preprocess=False), Resources(jobs)).verdict.value is True


@pytest.mark.parametrize("preprocess", [True, False])
def test_any_member_can_be_the_one_that_answers(preprocess, monkeypatch):
    winners = set()
    for rng in seeds(300):
        monkeypatch.setattr(race.Race, "next_run", lambda self, rng=rng: rng.choice([*self.turns.times]))
        want, formula = rng.choice(list(Want)), random_prenex(rng, 12)
        outcome = decide(formula, "auto", Settings(want=want, preprocess=preprocess))
        assert_verdict(formula, outcome.verdict, want)
        assert not [share for share in outcome.shares if share.state.startswith("failed")]
        winners.add(outcome.member)
    assert len(winners) > 4


@pytest.mark.parametrize("want", Want, ids=lambda want: want.name)
def test_disguises_change_neither_the_members_nor_the_answer(want, monkeypatch):
    chosen, choose = [], pipeline.traits
    monkeypatch.setattr(pipeline, "traits", lambda part, *rest: chosen.append(part) or choose(part, *rest))
    for rng in seeds(60):
        plain = random_cnf(rng, 10)
        formula = disguised(plain, rng, ["idle", "redundant"])
        chosen.clear()
        assert_verdict(formula, decide(formula, "auto", Settings(want=want)).verdict, want)
        size = plain.dag.size([plain.root])
        for part in chosen:
            assert len(part.prefix) <= len(plain.prefix)
            assert part.dag.size([part.root]) <= size or size == 0  # a bare variable is not looked for
