from itertools import combinations

import pytest

from circuit.errors import Unsupported
from qcir.formats.aiger import read_aiger
from qcir.problems.synthesis import Specification, Synthesis, read_tables, smallest
from tests.formulas import seeds
from tests.qcir.problems.winning import win


def fewest_gates(most):
    """Every set of functions of three inputs that a circuit of each size computes, up to negation."""
    levels = [{frozenset([0, 0xAA, 0xCC, 0xF0])}]
    for _ in range(most):
        levels.append({
            known | {gate}
            for known in levels[-1]
            for a, b in combinations(known, 2)
            for gate in (a & b, a & ~b, ~a & b, a | b, a ^ b)
        })  # fmt: skip
    return levels


def test_sizes_agree_with_exhaustive_search():
    levels = fewest_gates(4)
    circuits = sorted(map(sorted, levels[4]))
    for rng in seeds(25):
        normal = rng.choices(rng.choice(circuits), k=rng.randint(1, 3))
        size = next(n for n, level in enumerate(levels) if any(known >= set(normal) for known in level))
        tables = [table ^ rng.choice([0, 0xFF]) for table in normal]
        chain = smallest(Specification(3, tables), win)
        assert (len(chain.gates), chain.tables()) == (size, tables)


@pytest.mark.parametrize(("tables", "size"), [("e8", 4), ("ca", 3), ("6996", 3), ("e8 96", 5), ("0 f 5", 0)])
def test_known_sizes_and_both_printed_forms(tables, size):
    specification = read_tables(tables.split())
    chain = smallest(specification, win)
    assert len(chain.gates) == size
    model = read_aiger(chain.aiger(binary=True), "circuit")
    for row in range(1 << specification.inputs):
        expected = [table >> row & 1 for table in specification.tables]
        values = {f"x{i}": row >> i & 1 for i in range(specification.inputs)}
        fixed = {literal: values[name] for name, literal in model.inputs}
        assert model.dag.substitute([literal for _, literal in model.outputs], fixed) == expected
        exec(str(chain), values)
        assert [values[f"y{i}"] & 1 for i in range(len(expected))] == expected


def test_spare_gates_do_no_harm():
    synthesis = Synthesis(read_tables(["8"]), 3)
    assert synthesis.chain(win(synthesis.formula)).tables() == [8]


@pytest.mark.parametrize("tables", [[], [""], ["xyz"], ["e80"], ["e8", "8"], ["-8"], ["e_"], ["0" * 2**15]])
def test_malformed_tables_are_refused(tables):
    with pytest.raises(Unsupported, match="truth table"):
        read_tables(tables)
