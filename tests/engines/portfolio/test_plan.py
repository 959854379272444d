import pytest

from circuit.errors import Unsupported
from engines.pipeline import decide, option_table, validate
from engines.portfolio.plan import START, choose, parse, rows
from engines.registry import WORKS
from engines.settings import Settings
from tests.formulas import random_prenex, seeds

TABLE = """
== small 2, 1
a | qcdcl restarts=5 floor=0.5 | best | deep clausal 3, deep 1
b | selection | prenex clauses*4 | deep 0, engine=qcdcl 7, 2
c | preprocess | symmetry | 4
"""


def chosen(traits, engine="auto", **settings):
    members = choose({"formula", *traits.split()}, engine, Settings(**settings), list(parse(TABLE)))
    return [(member.name, member.weight) for member in members]


def test_the_first_case_that_fits_gives_the_weight_and_the_heaviest_comes_first():
    assert chosen("deep clausal small") == [("preprocess (symmetry)", 8), ("qcdcl restarts=5 (best)", 6)]
    assert chosen("prenex") == [("preprocess (symmetry)", 4), ("selection (clauses*4)", 2)]


def test_the_users_choices_change_the_members():
    assert chosen("", preprocess=False) == [("selection (prenex)", 2)]
    assert chosen("deep", options=(("plan.c", "0"), ("plan.a", "2.5"))) == [("qcdcl restarts=5 (best)", 2.5)]
    assert chosen("deep", "qcdcl", options=(("qcdcl.pure", "on"),))[0] == ("qcdcl (best)", 10)
    assert chosen("prenex", "qcdcl")[0] == ("selection (clauses*4)", 10)
    with pytest.raises(Unsupported, match="no engine"):
        chosen("deep", options=(("plan.a", "0"),))


def test_the_plan_names_only_engines_and_options_that_exist():
    for row in rows():
        assert row.member.engine in (*WORKS, "auto", "preprocess", START)
        assert validate("auto", Settings(options=row.member.options)).options == row.member.options


def test_each_option_is_declared_once_and_takes_its_default():
    table = option_table()
    assert len({option.name for option in table}) == len(table)
    assert all(option.checked(option.default) for option in table)


@pytest.mark.parametrize("value", ["", "-1", "nan", "1e3", "61", "0.1.2", "٣"])
def test_a_number_outside_its_range_is_refused(value):
    with pytest.raises(Unsupported, match="a number from 0 to 60"):
        decide(random_prenex(next(seeds(1))), "auto", Settings(options=(("turns.entry", value),)))
