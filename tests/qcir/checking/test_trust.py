"""Each check loads only the modules that docs/certificates.md asks a sceptic to trust."""

import subprocess
import sys

import pytest

from tests.command import ROOT

FORMULA = """circuit.dag circuit.errors circuit.formula checking.errors
    formats.decoding formats.errors formats.foreign formats.qdimacs formats.scanner formats.source"""
PRENEXING = """circuit.quantifiers.prenex circuit.quantifiers.rename circuit.quantifiers.traversals
    circuit.quantifiers.tree circuit.verdict"""
ENCODING = "circuit.sat.encode circuit.sat.clauses"
# The checker's kernel is linked to that of BDDs, which an export never calls.
STRATEGY = """checking.strategy checking.search checking.kernel circuit.bdd.manager circuit.bdd.orders
    circuit.symbols formats.aiger formats.and_gates formats.certificate"""
SEARCH = """checking.game checking.definitions checking.rules circuit.sat.solver circuit.sat.sweep
    circuit.bdd.symbolic circuit.interleave circuit.steps"""
STEPS = "checking.steps circuit.claims formats.qcert"
PACKAGES = {"checking", "formats", "circuit.bdd", "circuit.quantifiers", "circuit.sat"}
TRUSTED = {
    "sequent": [FORMULA, "circuit.symbols"],
    "qrp": [FORMULA, PRENEXING, ENCODING],
    "ferp": [FORMULA, PRENEXING, ENCODING],
    "export": [FORMULA, PRENEXING, ENCODING, STRATEGY, STEPS],
    "play": [FORMULA, PRENEXING, STRATEGY, SEARCH],
    "implications": [FORMULA, PRENEXING, STRATEGY, SEARCH, STEPS, "checking.play"],
}


@pytest.mark.parametrize("check", TRUSTED)
def test_no_other_module_is_loaded(check):
    script = f"import sys, qcir; before = set(sys.modules); import qcir.checking.{check}; "
    script += "import qcir.checking.game; " * (check == "play") + "print(*set(sys.modules) - before)"
    shown = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    ours = (name for name in shown.stdout.split() if name.startswith(("qcir.", "circuit.", "engines")))
    loaded = {name.removeprefix("qcir.") for name in ours} - PACKAGES
    assert loaded - set(" ".join(TRUSTED[check]).split()) == {f"checking.{check}"}
