"""The smallest multiplier and shift that divide every word by 7. Usage: division.py [BITS] [FIGURE]"""

import shlex
import sys
from importlib.util import find_spec

import qcir

DIVISOR = 7
widths = range(4, 1 + (int(sys.argv[1]) if len(sys.argv) > 1 else 12), 2)

for bits in widths:
    a, m = qcir.BitVector.named("a", bits), qcir.BitVector.named("m", bits + 1)
    s = qcir.BitVector.named("s", (2 * bits).bit_length())
    divides = qcir.forall(a, a.widened(2 * bits + 1) * m >> s == a // DIVISOR)
    best = qcir.minimize(divides, qcir.concat(m, s), options={"sat": "cadical"}).witness
    print(f"{bits:2} bits: a * {best[m]} >> {best[s]}")


def script(bits):
    """Is there any such pair? As SMT-LIB, so that an SMT solver gets the same words."""
    wide = f"(bvmul ((_ zero_extend {bits + 1}) a) ((_ zero_extend {bits}) m))"
    quotient = f"((_ zero_extend {bits + 1}) (bvudiv a (_ bv{DIVISOR} {bits})))"
    return f"""(set-logic BV)
        (declare-const m (_ BitVec {bits + 1})) (declare-const s (_ BitVec {2 * bits + 1}))
        (assert (forall ((a (_ BitVec {bits}))) (= (bvlshr {wide} s) {quotient}))) (check-sat)"""


# Another solver gets the file as its last argument, and exits 10 or 20.
Z3 = """import sys, z3
solver = z3.SolverFor("BV")
solver.from_file(sys.argv[1])
sys.exit({"sat": 10, "unsat": 20}.get(str(solver.check())))"""
solvers = {"z3": shlex.join([sys.executable, "-c", Z3])} if find_spec("z3") else {}
results = qcir.experiment(
    {"division": script}, widths, configs={"qcir": ""}, solvers=solvers, clock="cpu", timeout=20
)
print(results)

if len(sys.argv) > 2:
    results.plot(sys.argv[2], parameter="bits")
