"""`control` against an enumeration of the states, and its files before our checker and before ABC."""

import pickle
import shutil
import subprocess
from itertools import product

import pytest

import qcir
from tests.formulas import seeds
from tests.qcir.problems.models import random_game


def arbiter(patience):
    """No client waits for more than `patience` steps, and at most one is served at a time."""
    request, grant = qcir.BitVector.named("request", 2), qcir.BitVector.named("grant", 2)
    waited = [qcir.BitVector.named(f"waited{i}", 2) for i in range(2)]
    waits = [(request[i] | (waited[i] != 0)) & ~grant[i] for i in range(2)]
    following = {waited[i]: qcir.ite(waits[i], waited[i] + 1, 0) for i in range(2)}
    bad = qcir.any_of([grant == 3, *(each > patience for each in waited)])
    return qcir.Model([request], following, controllable=[grant], outputs={"error": bad})


def test_random_games(tmp_path):
    for rng in seeds(60):
        plain = random_game(rng)
        game = plain.loaded()
        solved = qcir.control(game, verify=True, jobs=1)
        assert (
            solved.realizable
            == plain.is_realizable()
            == qcir.control(game, strategy=False, jobs=1).realizable
        )
        solved.write(path := tmp_path / rng.choice(["c.aag", "c.aig", "c.aag.gz"]))
        assert qcir.check(game, path) == solved.realizable
        assert qcir.prove(path, jobs=1).holds == solved.realizable


def test_resets_that_read_inputs(tmp_path):
    hint, guess, kept, stored = qcir.variables("hint guess kept stored")
    sections = {"next": {kept: kept, stored: hint}, "initial": {kept: hint}, "controllable": [guess]}
    for bad, realizable in (guess ^ kept, True), (kept & stored & hint, False):
        game = qcir.Model([hint], bad=bad, **sections)
        qcir.control(game, verify=True, jobs=1).write(tmp_path / "c.aig")
        assert qcir.check(game, tmp_path / "c.aig") == realizable
    with pytest.raises(qcir.Unsupported, match="reads a controllable"):
        qcir.control(qcir.Model([], {kept: kept}, initial={kept: guess}, controllable=[guess], bad=kept))


def test_the_functions_keep_the_game_in_the_region():
    game = arbiter(1)
    solved = pickle.loads(pickle.dumps(qcir.control(game, jobs=1)))
    played = {game["grant"]: solved.functions["grant"]}
    after = solved.region.substitute({game[name]: word for name, word in game.next.words.items()})
    assert solved and not qcir.solve((solved.region & (game["error"] | ~after)).substitute(played), jobs=1)
    assert list(solved.model.inputs.words) == ["request"] and qcir.check(game, solved)


def test_the_environment_wins_whatever_the_controller_does():
    lost = qcir.control(arbiter(0), jobs=1)
    assert not lost and list(lost.functions.words) == ["request"] and qcir.check(arbiter(0), lost) is False
    for grants in product(range(4), repeat=3):
        assert any(lost.model.simulate([{"grant": grant} for grant in grants])["error"])


def test_the_lines_of_the_game_are_kept(tmp_path):
    lines = [
        "aag 20 2 1 1 3",
        "14",
        "4",
        "6 13",
        "6",
        "12 9 11",
        "8 14 5",
        "10 15 4",
        "i0 controllable_c",
        "i1 u",
    ]
    (tmp_path / "game").write_text("\r\n".join(lines))
    qcir.control(tmp_path / "game", jobs=1).write(tmp_path / "c.aag")
    header, *written = (tmp_path / "c.aag").read_text().splitlines()
    assert written[:6] == lines[2:8] and header.split()[2:5] == ["1", "1", "1"]
    assert "i0 u" in written and any(line.startswith("14 ") for line in written)


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="needs ABC")
def test_abc_proves_the_controllers_and_refutes_the_rest(tmp_path):
    games = [arbiter(0), arbiter(1), arbiter(2)]
    for plain in map(random_game, seeds(20)):
        if plain.latches and None not in (reset for _, reset in plain.latches):  # ABC starts those at 0
            games.append(plain.loaded())
    for game in games:
        solved = qcir.control(game, jobs=1)
        solved.write(tmp_path / "c.aig")
        script = "read c.aig; " + "fold; " * bool(game.constraints) + "orpos; addpi; pdr"
        abc = subprocess.run(
            ["berkeley-abc", "-s", "-c", script], cwd=tmp_path, capture_output=True, text=True
        )
        assert ("Property proved" if solved else "was asserted") in abc.stdout
