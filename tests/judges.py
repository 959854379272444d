"""Second opinions on formulas too large for brute force."""

import shutil
import subprocess

from circuit.quantifiers.prenex import prenex
from circuit.verdict import Want
from engines.registry import engine_class
from engines.settings import Settings
from qcir.checking.dispatch import check
from qcir.formats.certificate import write_certificate
from qcir.formats.writing import render

DECISIONS = 10_000
STEPS = 300_000


def depqbf(formula):
    """None if it is not installed, or needs too many decisions."""
    if not shutil.which("depqbf"):
        return None
    text = b"".join(render(formula, "qdimacs"))
    done = subprocess.run(["depqbf", f"--max-dec={DECISIONS}"], input=text, capture_output=True, check=False)
    return {10: True, 20: False, 0: None}[done.returncode]


def assert_plays_win(formula, verdict, want):
    """A strategy passes the checker, and after a move a plain search finds no other winner."""
    if want == Want.STRATEGY:
        assert check(formula, write_certificate(formula, verdict, False)) == verdict.value
    elif want == Want.MOVE and (move := verdict.move(formula)):
        flat = prenex(formula).formula
        [root] = flat.dag.substitute([flat.root], {v: int(value) for v, value in move.items()})
        after = engine_class("qcdcl")(flat.with_root(root), Settings()).run(STEPS)
        assert after.value in (None, verdict.value), "the move loses"
