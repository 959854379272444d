import json

import pytest

from qcir import job
from qcir.cli.main import COMMANDS, main
from tests.command import qcir

GAME = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(5)\n4 = or(-2, 3)\n5 = and(1, 4)\n"


@pytest.fixture
def game(tmp_path):
    (tmp_path / "game").write_text(GAME)
    return str(tmp_path / "game")


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_standard_input_and_a_witness(method):
    result = qcir("--witness", "-", text=GAME, environment={"QCIR_START_METHOD": method})
    assert result == (10, "s cnf 1 3 2\nV 1 0\nV -2 0\n", "")


def test_progress_stays_off_standard_output(game):
    code, out, err = qcir("solve", "-v", "--style", "quabs", "--partial-assignment", game)
    assert (code, out) == (10, "V 1 -2 0\nr SAT\n")
    assert "answered true" in err


def test_json_says_who_won(game):
    report = json.loads(qcir("--json", "--witness", game)[1])
    assert (report["version"], report["value"], report["witness"]) == (1, True, {"1": True, "2": False})
    assert report["member"] in [
        share["member"] for share in report["members"] if share["state"] == "answered"
    ]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["missing"], 1, "missing: No such file"),
        (["--set", "nothing=1", "GAME"], 2, "--list-options"),
        (["--set", "selection.sat=other", "GAME"], 2, "one of auto, minisat"),
        (["--engine", "selection", "--proof", "p", "GAME"], 2, "qcdcl, split and expansion"),
        (["--certificate", "no/such/folder.aag", "GAME"], 1, "no/such/folder.aag"),
        (["--jobs", "0", "GAME"], 2, "positive"),
        (["convert", "GAME", "-o", "out.txt"], 2, "does not tell the format"),
        (["solve"], 2, "FILE"),
    ],
)
def test_refusals(game, tmp_path, arguments, code, message):
    result = qcir(*(game if a == "GAME" else a for a in arguments), cwd=tmp_path)
    assert result[:2] == (code, "")
    assert message in result[2]


def test_bad_input_shows_its_line():
    assert qcir("-", text="output(g)\ng = and(a;)\n") == (
        1,
        "",
        "<stdin>:2:10: expected a name or ')' or ',', found ';'\n  g = and(a;)\n           ^\n",
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"example: qcir {command}" in capsys.readouterr().out


def test_info(tmp_path, capsys):
    (tmp_path / "f").write_text("forall(u)\noutput(g)\ng = or(u, e)\ne = exists(x; h)\nh = xor(x u)\n")
    assert main(["info", str(tmp_path / "f")]) == 0
    out = capsys.readouterr().out
    for part in [
        "gates: 3",
        "  forall u\n    exists x\n",
        "alternations: 1",
        "line 5: blanks instead of commas",
    ]:
        assert part in out


def test_verify_withholds_an_answer_whose_strategy_loses(game, monkeypatch, capfd):
    honest = job.decide

    def forgetful(*arguments):
        outcome = honest(*arguments)
        return outcome._replace(verdict=outcome.verdict._replace(plays={}))

    monkeypatch.setattr(job, "decide", forgetful)
    monkeypatch.setenv("QCIR_START_METHOD", "fork")
    assert main(["--verify", game]) == 70
    out, err = capfd.readouterr()
    assert not out
    assert "fails its check" in err


def test_a_long_chain_and_deep_nesting():
    depth = 20_000
    chain = "".join(f"g{i} = xor(x{i % 7}, g{i + 1})\n" for i in range(depth))
    assert qcir("convert", "-", text=f"output(g0)\n{chain}g{depth} = and()")[0] == 0
    kinds = ["exists", "forall"]
    nest = "".join(
        f"q{i} = {kinds[i % 2]}(x{i}; b{i})\nb{i} = {['and', 'or'][i % 2]}(x{i}, q{i + 1})\n"
        for i in range(depth)
    )
    assert qcir("-", text=f"output(q0)\n{nest}q{depth} = or(x0, x1)")[0] == 10


def test_a_huge_variable_number_takes_no_memory():
    text = "p cnf 2000000000 1\ne 2000000000 0\n-2000000000 0\n"
    assert qcir("--memory", 300, "--qdo", "-", text=text)[:2] == (
        10,
        "s cnf 1 2000000000 1\nV -2000000000 0\n",
    )
