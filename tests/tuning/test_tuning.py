import pytest

from engines.portfolio import plan
from engines.settings import Settings
from qcir.cli.main import main as qcir
from tests.tuning.__main__ import load, main
from tests.tuning.replay import Replay

RECORD = {
    "traits": ["formula", "prenex"],
    "size": 0,
    "views": {
        "0": {"merit": [0, 100, 9, 4, True], "decided": False, "by": []},
        "1": {"merit": [0, 10, 9, 4, True], "decided": False, "by": ["simplified"]},
    },
    "jobs": {
        "0 qcdcl": {"seconds": 1, "result": "true", "promise": [[0, 1]]},
        "0 split": {"seconds": 1, "result": "open", "promise": [[0, 1]]},
        "0 bdd": {"seconds": 1, "result": "open", "promise": [[0, 0.1]]},
        "0 simplified": {"seconds": 0.2, "result": 1, "promise": []},
        "1 qcdcl": {"seconds": 0.1, "result": "true", "promise": [[0, 1]]},
    },
}


@pytest.mark.parametrize(
    ("other", "seconds"),
    [("split | | 3", 4), ("bdd | | 3", 1.3), ("bdd floor=1 | | 3", 4), ("preprocess | simplified | 1", 0.5)],
)
def test_a_replay_shares_time_as_a_race_does(other, seconds):
    rows = list(plan.parse(f"== 1\na | qcdcl | best | 1\nb | {other}"))
    assert Replay(RECORD, rows, Settings()).seconds(10) == pytest.approx(seconds, rel=0.1)


def test_from_files_to_the_worth_of_each_member(tmp_path, capsys):
    for family, size in ("kbkf", 8), ("adder", 6):
        (tmp_path / family).mkdir()
        qcir(["generate", family, str(size), "-o", str(tmp_path / family / f"{family}.qcir")])
    record = str(tmp_path / "record.jsonl")
    for _ in range(2):
        main(["record", record, str(tmp_path / "kbkf"), str(tmp_path / "adder"), "--limit", "0.2"])
    assert [each["family"] for each in load(tmp_path / "record.jsonl")] == ["kbkf", "adder"]
    main(["worth", record])
    main(["fit", record])
    printed = capsys.readouterr().out
    assert "member qcdcl " in printed and "each family left out: cost" in printed
