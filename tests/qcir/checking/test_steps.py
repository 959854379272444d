"""Certificates with steps: the solver's own hold, and forged ones are refused."""

import re
import shutil
import subprocess
from base64 import b64encode
from collections import Counter

import pytest

from circuit.claims import opening
from circuit.verdict import Verdict
from qcir.checking.dispatch import check
from qcir.checking.errors import Invalid
from qcir.checking.export import export
from qcir.formats.errors import ParseError
from qcir.formats.reading import read_bytes
from tests.brute import truth
from tests.command import ROOT
from tests.formulas import seeds
from tests.fuzz.targets import altered
from tests.qcir.checking.claims import with_steps


def formula_of(text):
    return read_bytes(text.replace("; ", "\n").encode()).formula


def certificate(value, *lines):
    """The variables a, b, u and v are the terms 1 to 4."""
    declared = [f"{number} var {name}" for number, name in enumerate("abuv", 1)]
    return "\n".join([f"qcir-qcert 1 prenex 1 {value}", *declared, *lines, ""]).encode()


def strategy(inputs, **outputs):
    """Each output is 0, 1, or the AIGER literal of an input."""
    lines = [f"aag {len(inputs)} {len(inputs)} 0 {len(outputs)} 0"]
    lines += [str(2 * i + 2) for i in range(len(inputs))] + [str(x) for x in outputs.values()]
    lines += [f"i{i} {name}" for i, name in enumerate(inputs)]
    lines += [f"o{i} {name}" for i, name in enumerate(outputs)]
    return "strategy " + b64encode("\n".join([*lines, "c", "qcir-certificate 1", ""]).encode()).decode()


# One of a and b must be set, and is then matched by u or v. Only with a <= b does `v` alone answer that.
MATCHED = (
    "exists(a, b); forall(u, v); output(o); s = or(a, b); p = and(a, u); q = and(b, v); o = and(s, -p, -q)"
)
SWAP = "generator 1 2 2 1 3 4 4 3"
BY_V = strategy("ab", u=0, v=1)
# True only by a = 1, b = 0, which the rule a <= b would take away.
ONE_GATE_MORE = MATCHED.replace("p = and(a, u)", "p = and(a, b, u)")
ACROSS = "exists(a); forall(u, v); exists(b); output(o); s = or(a, b); o = and(s, s)"
THREE = "forall(u, v); exists(a, b); output(o); x = xor(u, v); y = xor(a, b); z = xor(x, y); o = and(z)"
COPYCAT = "exists(a); forall(u, v); exists(b); output(o); x = xor(u, b); y = xor(a, u); o = and(x, y)"
LATE = "exists(a, b); forall(u, v); output(o); o = xor(a, u)"


def test_the_honest_forms_of_the_forgeries_hold():
    assert check(formula_of(MATCHED), certificate("false", SWAP, "break 1 | 1 2 | 9", BY_V)) is False
    assert check(formula_of(LATE), certificate("false", "replies 3 4 | 1 1")) is False
    product = certificate("false", SWAP, "product 1 -1 1", "break 2 | 1 2 | 9", BY_V)
    assert check(formula_of(MATCHED), product) is False
    assert check(formula_of(COPYCAT), certificate("false", "expand 3", strategy(""))) is False


FORGERIES = {
    "no step": (MATCHED, ["false", BY_V], "loses to the play a -b"),
    "a generator that misses by one gate": (
        ONE_GATE_MORE,
        ["false", SWAP, "break 1 | 1 2 | 9", BY_V],
        "line 7: generator 1 changes the matrix",
    ),
    "half a generator": (MATCHED, ["false", "generator 1 2 2 1", "break 1 | 1 2 | 9", BY_V], "changes the"),
    "no permutation": (MATCHED, ["false", "generator 1 2 3 4", "break 1 | 1 2 | 9", BY_V], "no permutation"),
    "a generator that crosses blocks": (
        ACROSS,
        ["false", "generator 1 2 2 1", "break 1 | 1 | 9", BY_V],
        "out of its block",
    ),
    "a generator that moves an earlier block": (
        THREE,
        ["false", "generator 1 -1 3 -3", "break 1 | 1 2 | 9", strategy("ab", u=0, v=0)],
        "earlier block",
    ),
    "the other order": (MATCHED, ["false", SWAP, "break 1 | 2 1 | 9", BY_V], "loses to the play a -b"),
    "no order": (MATCHED, ["false", SWAP, "break 1 | 1 2 1 | 9", BY_V], "a variable twice"),
    "an order across blocks": (MATCHED, ["false", SWAP, "break 1 | 3 1 2 | 9", BY_V], "of one block"),
    "constraints for the wrong player": (
        MATCHED,
        ["true", SWAP, "break 1 | 1 2 | 9", strategy("uv", a=1, b=0)],
        "constraints are for the existential player",
    ),
    "a product of what is to come": (MATCHED, ["false", SWAP, "product 2"], "element that is not there"),
    "the loser's strategy": (MATCHED, ["true", SWAP, BY_V], "universal player's"),
    "an expansion without its copy": (COPYCAT, ["true", "expand 3", strategy("", a=0, b=1)], "for 'b@1'"),
    "a part that is easier": (LATE, ["true", "reduce 1 |", strategy("", a=1)], "formula is lost, at a u"),
    "a function of a later move": (LATE, ["true", "reduce | 1 -3"], "depends on a later move"),
    "a function of a later move in a part": (
        "exists(a); forall(u, v); exists(b); output(o); o = xor(a, u)",
        ["true", "5 xor 2 3", "reduce 5 | 1 2", strategy("u", b=3)],
        "depends on a later move",
    ),
    "a function for the loser": (LATE, ["true", "reduce | 3 -1"], "only a variable of the existential"),
    "parts that share a move": (
        LATE,
        ["true", "reduce 1 -1 |", strategy("", a=1), strategy("", a=0)],
        "two parts share",
    ),
    "a reply that is too short": (LATE, ["false", "replies 3 4 | 1 1 | -1 -1 | 1", BY_V], "malformed"),
    "replies that lose": (LATE, ["false", "replies 3 4 | -1 1"], "every reply loses"),
    "replies for half a block": (LATE, ["false", "replies 3 | 1"], "expected the variables of the universal"),
    "a reply to a later move": (COPYCAT, ["false", "replies 3 4 | 2 2"], "not of an earlier block"),
    "replies that share the loser's answer": (
        "exists(a); forall(u, v); exists(b); output(o); o = xor(u, b)",
        ["false", "5 and", "replies 3 4 | 5 5 | -5 5"],
        "every reply loses",
    ),
    "a part that is left open": (LATE, ["true", "5 xor 1 3", "reduce 5 |"], "cut off"),
    "more after the end": (MATCHED, ["false", SWAP, "break 1 | 1 2 | 9", BY_V, BY_V], "goes on"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused(name):
    text, lines, reason = FORGERIES[name]
    with pytest.raises(Invalid, match=reason):
        check(formula_of(text), certificate(*lines))


def test_the_manuals_example_holds():
    example = re.search(r"```\n(qcir-qcert.*?)```", (ROOT / "docs/evidence.md").read_text(), re.DOTALL)
    assert check(formula_of(MATCHED), example[1].encode()) is False


def test_a_later_version_is_refused_and_a_certificate_is_no_formula():
    data = certificate("false", SWAP, "break 1 | 1 2 | 9", BY_V)
    with pytest.raises(Invalid, match="version 1"):
        check(formula_of(MATCHED), data.replace(b"qcert 1", b"qcert 2"))
    with pytest.raises(ParseError, match="qcir check"):
        read_bytes(data)


def test_the_solvers_steps_hold_and_its_opening_wins():
    seen = Counter()
    for rng in seeds(120):
        formula, data, verdict = with_steps(rng)
        assert check(formula, data) == verdict.value == truth(formula)
        if move := Verdict(verdict.value, opening(formula.dag, verdict)).move(formula):
            assert truth(formula, move) == verdict.value
        seen.update({(line.split()[0], verdict.value) for line in data.decode().splitlines()})
    assert all(seen[step, value] for step in ("break", "product", "expand", "reduce") for value in (0, 1))


def test_steps_never_prove_the_wrong_value_of_a_neighbouring_formula():
    refused = 0
    for rng in seeds(100):
        formula, data, _ = with_steps(rng)
        other = altered(rng, formula)
        try:
            assert check(other, data) == truth(other)
        except Invalid:
            refused += 1
    assert refused > 30


@pytest.mark.skipif(not shutil.which("cadical"), reason="needs CaDiCaL")
def test_cadical_finds_an_export_unsatisfiable_exactly_if_every_obligation_holds():
    def answer(formula, data):
        cnf = b"".join(export(formula, data, "cnf")[1])
        return subprocess.run(["cadical", "-q", "--strict"], input=cnf, capture_output=True).returncode

    assert {answer(*with_steps(rng)[:2]) for rng in seeds(15)} == {20}
    for name in "a generator that misses by one gate", "the other order", "a part that is easier":
        text, lines, _ = FORGERIES[name]
        assert answer(formula_of(text), certificate(*lines)) == 10
