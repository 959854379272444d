"""The checker of traces, witness circuits and games accepts no evidence for the wrong answer."""

import re
import subprocess
import sys

import pytest

import qcir
from qcir.checking import frames
from qcir.checking.errors import Invalid
from qcir.checking.search import saying
from qcir.checking.sequential import check_sequential
from tests.command import ROOT
from tests.formulas import seeds
from tests.qcir.problems.models import random_game, random_live_model, random_model

# A latch stores the input, and a second one its complement. They are never both set.
TWINS = b"aag 4 1 2 0 1 1\n2\n4 2\n6 3\n8\n8 4 6\n"
# The same, one step later: safe, but not by induction on the property alone.
DELAYED = b"aag 5 1 3 0 1 1\n2\n4 2\n6 3\n8 10\n8\n10 4 6\n"
STRENGTHENED = b"aag 6 1 3 0 2 1\n2\n4 2\n6 3\n8 10\n13\n10 4 6\n12 9 11\n"
# The latch follows the input, which a constraint forbids while it is set. It is bad, and is wanted for ever.
FOLLOWER = b"aag 3 1 1 0 1 1 1 1\n2\n4 2\n4\n7\n1\n4\n6 2 4\n"
# The controller must repeat the environment's input. A difference is bad one step later.
ECHO = b"aag 6 2 1 1 3\n2\n4\n6 13\n6\n8 2 5\n10 3 4\n12 9 11\ni1 controllable_c\n"
ECHOING = b"aag 6 1 1 1 4\n2\n6 13\n6\n8 2 5\n10 3 4\n12 9 11\n4 2 1\n"
# Whatever the controller does, the environment's input is bad one step later.
LOST = b"aag 3 2 1 1 0\n2\n4\n6 2\n6\ni1 controllable_c\n"
ATTACK = b"aag 3 1 1 1 1\n4\n6 2\n6\n2 1 1\nc\nqcir-environment 1 2\nRANKS\naag 1 1 0 2 0\n2\n2\n1\n"


@pytest.mark.parametrize(
    ("model", "evidence", "sentence"),
    [
        (TWINS, TWINS, "b0 holds"),
        (DELAYED, STRENGTHENED, "b0 holds"),
        (TWINS, b"aag 4 1 2 0 1 1\n2\n4 3\n6 2\n8\n8 4 6\ni0 = 2\nl0 = 6\nl1 =4\n", "b0 holds"),
        (TWINS, b"aag 4 1 2 0 1 1\n2\n4 3 1\n6 3\n8\n8 5 6\nc\nMAPPING 3\n2 2\n5 4\n6 6\n", "b0 holds"),
        (FOLLOWER, b"1\nb0\n0\n1\n0\n.\n", "b0 fails"),
        (
            FOLLOWER,
            "c x\r\n1 \r\nb0\r\nx\r\n1\r\nx\r\n1\r\n1\r\n.\r\n2\r\nj0\r\n.".encode("utf-16"),
            "b0 fails",
        ),
        (FOLLOWER, b"1\nj0\n0\n0\n1\n0\n.\n", "j0 fails"),
        (ECHO, ECHOING, "the game is realizable"),
        (
            ECHO,
            b"REALIZABLE\n" + ECHOING + b"WINNING_REGION\naag 1 1 0 1 0\n2\n3\n",
            "the game is realizable",
        ),
        (LOST, ATTACK, "the game is unrealizable"),
    ],
)
def test_valid(model, evidence, sentence):
    assert check_sequential(model, evidence).sentence == sentence


@pytest.mark.parametrize(
    ("model", "evidence", "fault"),
    [
        (DELAYED, DELAYED, "not inductive"),
        (TWINS, TWINS.replace(b"6 3\n", b"6 3 1\n"), "lacks an initial state"),
        (TWINS, TWINS.replace(b"6 3\n", b"6 0\n"), "lacks a transition"),
        (TWINS, b"aag 4 1 2 0 1 1 1\n2\n4 2\n6 3\n8\n5\n8 4 6\n", "lacks a transition"),
        (TWINS, TWINS.replace(b"\n8\n", b"\n0\n"), "does not imply"),
        (TWINS, TWINS.replace(b"\n8\n", b"\n1\n"), "fails in an initial state"),
        (TWINS, TWINS + b"l0 = 4\nl1 = 4\n", "at most once"),
        (TWINS, TWINS + b"l0 = 8\n", "inputs and latches"),
        (TWINS, b"aag 5 1 3 0 1 1\n2\n4 2\n6 3\n8 8 9\n10\n10 4 6\n", "cycle"),
        (TWINS, TWINS + b"c\nqcir-witness 2\n", "later release"),
        (TWINS, TWINS + b"c\nqcir-witness 1\nWITNESS b1\n", "no property b1"),
        (TWINS, b"0\nb0\n.\n", "no trace"),
        (TWINS, b"1\nb0\n11\n0\n.\n", "starts at 0"),
        (FOLLOWER, b"1\nb0\n0\n1\n1\n.\n", "constraint fails in step 1"),
        (FOLLOWER, b"1\nb0\n0\n1\n.\n", "b0 does not fail"),
        (FOLLOWER, b"1\nb0\n0\n10\n.\n", r"1 inputs \(line 4"),
        (FOLLOWER, b"1\nb0\n0\n1\n0\n", "cut off"),
        (FOLLOWER, b"1\nj0\n0\n1\n.\n", "does not return"),
        (FOLLOWER, b"1\nj0\n0\n0\n.\n", "j0 does not fail"),
        (ECHO, ECHOING.replace(b"4 2 1", b"4 3 1"), "no winning region"),
        (ECHO, ECHOING.replace(b"6 13", b"6 0").replace(b"4 2 1", b"4 3 1"), "not the game's"),
        (ECHO.replace(b"6 13", b"6 13 1"), ECHOING, "do not start"),
        (ECHO, ECHOING + b"WINNING_REGION\naag 1 1 0 1 0\n2\n2\n", "initial state"),
        (LOST, ATTACK.replace(b"2 1 1\nc", b"2 0 1\nc"), "escapes from rank 1"),
        (LOST, ATTACK.replace(b"2 1 1\nc", b"2 4 1\nc"), "reads a controllable"),
        (LOST, ATTACK.replace(b"\n6 2\n", b"\n6 2 1\n"), "not an initial state"),
        (LOST, ATTACK.replace(b"\n2\n2\n1\n", b"\n2\n2\n2\n"), "no rank"),
    ],
)
def test_invalid(model, evidence, fault):
    with pytest.raises(Invalid, match=fault):
        check_sequential(model, evidence)


def answer(model):
    if model.justice:
        return all(model.shortest_lasso(number) is None for number in range(len(model.justice)))
    return model.is_realizable()


def evidence_for(model):
    if model.controls:
        return qcir.control(model.loaded(), jobs=1)._strategy
    found = qcir.prove(model.loaded(), certificate=True, jobs=1)
    return found.certificate._aiger if found else found.trace.witness().encode()


def altered(rng, model):
    """One literal or reset differs."""
    part = rng.choice(
        [name for name in ("latches", "gates", "bad", "constraints") if getattr(model, name)] or ["bad"]
    )
    items = list(getattr(model, part))
    for place in rng.sample(range(len(items)), min(1, len(items))):
        if part == "latches":
            items[place] = items[place][0] ^ rng.randrange(2), rng.choice([0, 1, None])
        else:
            items[place] = (items[place][0] ^ 1, items[place][1]) if part == "gates" else items[place] ^ 1
    return model._replace(**{part: items})


@pytest.mark.parametrize("make", [random_model, random_live_model, random_game])
def test_evidence_for_a_neighbour_with_the_other_answer_is_refused(make):
    refused = 0
    for rng in seeds(40):
        model = make(rng)
        evidence, right = evidence_for(model), answer(model)
        assert check_sequential(model.text().encode(), evidence).holds == right
        for other in (altered(rng, model) for _ in range(8)):
            if answer(other) != right:
                with pytest.raises(Invalid):
                    check_sequential(other.text().encode(), evidence)
                refused += 1
    assert refused > 10


def test_bdds_alone_come_to_the_same_verdicts(monkeypatch):
    def stalling(*_):
        while True:
            yield "SAT"

    monkeypatch.setattr(frames, "SAT_ALONE", 0)
    monkeypatch.setattr(
        frames, "saying", lambda name, work: saying(name, work) if name == "BDD" else stalling()
    )
    assert check_sequential(DELAYED, STRENGTHENED).holds
    with pytest.raises(Invalid, match="not inductive"):
        check_sequential(DELAYED, DELAYED)


def test_the_checker_loads_no_engine():
    script = "import sys, qcir.checking.sequential; print(*sys.modules)"
    shown = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout
    assert "qcir.checking.frames" in shown
    assert not re.search(r"engines|circuit\.transform|qcir\.(problems|terms)", shown)
