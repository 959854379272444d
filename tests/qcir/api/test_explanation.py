"""`explain`, and the check of another solver's move, against brute force."""

import json
import pickle
import shutil
import subprocess
from pathlib import Path

import pytest

import qcir
from qcir import BitVector, exists, forall
from qcir.cli.main import main
from qcir.terms.formula import exported
from tests.brute import truth
from tests.command import too_hard
from tests.formulas import seeds
from tests.qcir.api.trees import NAMES, random_tree

SAMPLES = Path(__file__).parent / "samples"
pytestmark = pytest.mark.filterwarnings("ignore:the formula binds all")
LOCK = """#QCIR-G14
exists(k[0], k[1])
output(all)
all = forall(x; top)
top = and(low, opens, -high, other)
low = and(k[0], some)
some = or(k[0], k[1])
opens = or(k[1], x)
high = and(k[0], k[1])
other = exists(z, y; differ)
differ = xor(y, z)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lock.qcir").write_text(LOCK)


@pytest.fixture
def command(capfd):
    def run(*words):
        code = main(list(words))
        out, err = capfd.readouterr()
        return code, out.splitlines(), err

    return run


def holds(parts, prefix, values=()):
    formula = qcir.all_of(part.substitute(dict(values)) for part in parts)
    for kind, names in reversed(prefix):
        formula = getattr(qcir, kind)(names, formula)
    return truth(exported(formula))


def random_prefix(rng):
    return [(rng.choice(["exists", "forall"]), [name]) for name in rng.sample(list(NAMES), len(NAMES))]


def test_cores_are_false_and_minimal_and_replies_win():
    for rng in seeds(40):
        parts, prefix = {f"c{i}": random_tree(rng, 3)[0] for i in range(4)}, random_prefix(rng)
        move = rng.choice([None, {prefix[0][1][0]: rng.random() < 0.5}])
        found, given = qcir.explain(parts, prefix, move, jobs=1), move or {}
        assert found.value == holds(parts.values(), prefix, given)
        if found.value:
            assert found.core is None and not found.violated
        else:
            assert found.minimal and not holds([parts[label] for label in found.core], prefix, given)
            for label in found.core:
                assert holds([parts[other] for other in found.core if other != label], prefix, given)
        if move is not None:
            assert found.wins == (found.value == (prefix[0][0] == "exists"))
        if found.play and move:
            assert given.items() <= found.play.items() and bool(found.violated) != found.value
            assert found.violated == [label for label in parts if not holds([parts[label]], [], found.play)]


def test_the_reply_inside_a_constraint_and_a_move_that_leaves_a_choice():
    a, b, c = (BitVector.named(name, 5) for name in "abc")
    parts = {"copy": c == a + 1, "small": c < 9, "covers": forall(b, (b > 20) | (b <= a)), "odd": a[0]}
    found = qcir.explain(parts, move={"a": 19})
    assert (found.violated, found.reply[b], found.play[c]) == (["small", "covers"], 20, 20)
    assert "violated: covers, at {'b': 20}" in str(found)
    assert qcir.explain(parts, move={a: 21}).core == ["copy", "small"]
    assert qcir.explain(list(parts.values())[2:], move={a: 21}).wins
    assert str(qcir.explain(exists(a, (a < 9) & a[0] & (a > 10)))) == "false together: a < 9, a > 10"
    for move, message in ({b: 1}, "bound inside"), ({"d": 1}, "no variable 'd'"):
        with pytest.raises(ValueError, match=message):
            qcir.explain(parts, move=move)


def test_a_limit_leaves_what_was_found(command):
    hard = {"hard": qcir.loads(too_hard()).matrix, "never": False}
    found = qcir.explain(hard, timeout=2, jobs=1)
    assert (found.value, found.core, found.minimal, found.stopped) == (False, ["never"], True, None)
    found = qcir.explain(dict(reversed(hard.items())), timeout=2, jobs=1)
    assert (found.value, found.core, found.minimal) == (False, ["never", "hard"], False)
    Path("hard.cnf").write_text(too_hard())
    assert command("explain", "hard.cnf", "--timeout", "0.1")[:2] == (0, ["stopped: timeout"])


def test_the_command(command):
    assert command("explain", "lock.qcir")[:2] == (20, ["false together: low, opens, -high"])
    assert command("explain", "lock.qcir", "--depth", "2")[1] == ["false together: k[0], opens, -high"]
    assert command("explain", "lock.qcir", "--move", "k=1")[:2] == (
        20,
        ["the move loses", "reply: -x", "play: k=1 -x", "violated: opens", "false together: opens"],
    )
    shown = json.loads(*command("explain", "lock.qcir", "--move", "k[0] -k[1]", "--json")[1])
    assert json.loads((SAMPLES / "explain-1.json").read_text()).items() <= shown.items()
    for move in "k=4", "j", "k", "y", "k=1 k[1]":
        code, out, err = command("explain", "lock.qcir", "--move", move)
        assert (code, out) == (2, []) and err.startswith("qcir: --move: ")
    Path("f").write_text("p cnf 3 3\na 3 0\n1 3 0\n2 0\n-1 0\n")
    assert command("explain", "f")[1] == ["false together: clause 1, clause 3"]


def test_a_stored_explanation_opens():
    stored = pickle.loads((SAMPLES / "explanation-1.pickle").read_bytes())
    assert (stored.core, stored.reply, stored.violated) == (["fits"], {"y": False}, ["fits"])
    assert pickle.loads(pickle.dumps(stored)) == stored


def test_a_move_is_valid_exactly_if_it_wins():
    for rng in seeds(30):
        matrix, prefix = qcir.prenex(random_tree(rng, 3)[0]).matrix, random_prefix(rng)
        formula, (kind, [name]), value = matrix, prefix[0], rng.random() < 0.5
        prefix += [("exists", [v for v in matrix.free_variables if v.name not in NAMES])]
        for each, names in reversed(prefix):
            formula = getattr(qcir, each)(names, formula)
        spelling = rng.choice(
            [
                name,
                next(
                    line.split()[1]
                    for line in qcir.dumps(formula, "qdimacs").splitlines()
                    if line.endswith(f" {name}")
                ),
            ]
        )
        Path("out").write_text(f"s cnf {int(kind == 'exists')} 0 0\nV {'-' * (not value)}{spelling} 0\n")
        if holds([matrix], prefix, {name: value}) == (kind == "exists"):
            assert qcir.check(formula, "out", jobs=1) == (kind == "exists")
        else:
            with pytest.raises(qcir.Invalid, match="move loses"):
                qcir.check(formula, "out", jobs=1)


@pytest.fixture
def game():
    key, x = BitVector.named("key", 3), BitVector.named("x", 3)
    formula = exists(key, forall(x, (x + key == 0) == (x == 3)))
    for ending in "qcir", "qdimacs":
        qcir.dump(formula, f"game.{ending}")
    return formula


@pytest.mark.parametrize(
    ("output", "code", "move", "message"),
    [
        ("s cnf 1 30 60\r\nV 1 0\r\nV -2 0\r\nV 3 0\r\n", 0, "key=5", ""),
        ("V 1 -2 0\nr SAT\n", 0, "key=5", "leaves out 1"),
        ("V 1 2 3 0\nr SAT\n", 1, "key=7", "loses to the reply x="),
        ("V 1 -1 0\n", 1, None, "both true and false"),
        ("V 1 4 0\n", 1, None, "not a variable of the outermost block"),
        ("V 999 0\n", 1, None, "no variable 999"),
        ("s cnf 0 30 60\nV 1 0\n", 1, None, "no winning move"),
        ("SAT\n", 1, None, "no V line"),
    ],
)
@pytest.mark.parametrize("file", ["game.qcir", "game.qdimacs"])
def test_another_solvers_output(game, command, file, output, code, move, message):
    Path("out").write_text(output)
    found, out, err = command("check", file, "out", "--jobs", "1")
    assert found == code and message in err
    assert out == [f"move: {move}"] * bool(move) + ["valid: the formula is true"] * (not code)


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs depqbf")
def test_depqbf(game, command):
    Path("out").write_bytes(subprocess.run(["depqbf", "--qdo", "game.qdimacs"], capture_output=True).stdout)
    assert command("check", "game.qcir", "out")[:2] == (0, ["move: key=5", "valid: the formula is true"])


def test_our_own_words(command):
    declared = "(declare-const |a b| (_ BitVec 8))(declare-const p Bool)(declare-const w (_ BitVec 1))"
    Path("f").write_text(declared + "(assert (and (not p) (= w #b1) (= (bvmul |a b| #x03) #x0f)))")
    Path("out").write_text(text := "\n".join(command("--witness", "f")[1]))
    assert "=#x05" in text and command("check", "f", "out")[1][0] == r"move: a\x20b=5 -p w"
    Path("out").write_text(text.replace("#x05", "#x06"))
    assert command("check", "f", "out")[0] == 1


def test_names_come_back(game):
    loaded = qcir.load("game.qdimacs", names=True)
    assert qcir.solve(loaded).witness[BitVector.named("key", 3)] == 5
    assert qcir.load("game.qdimacs").prefix[0][1][0].name == "1"
    assert str(qcir.loads("c 1 2\np cnf 2 1\n1 -2 0\n", names=True).matrix) == "2 | ~aux_1"
    with pytest.raises(qcir.Unsupported, match="no comments"):
        qcir.loads("c 2 clauses\np cnf 2 1\n1 2 0\n", names=True)


def test_info_and_draw_keep_the_files_order(command):
    Path("f").write_text("output(top)\ng = and(c, b, a)\nq = forall(a, c, b; g)\ntop = xor(q, d)\n")
    assert "    both polarities a, c, b" in command("info", "f")[1]
    assert any("a, c, b" in line for line in command("draw", "f")[1])
