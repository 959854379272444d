"""The smallest multiplier and shift that divide every word by 7. Usage: division.py [BITS] [FIGURE]"""

import sys
from importlib.util import find_spec
from time import process_time

import qcir

DIVISOR = 7
widths = range(4, 1 + (int(sys.argv[1]) if len(sys.argv) > 1 else 12), 2)


def by_qcir(bits):
    a, m = qcir.BitVector.named("a", bits), qcir.BitVector.named("m", bits + 1)
    s = qcir.BitVector.named("s", (2 * bits).bit_length())
    divides = qcir.forall(a, a.widened(2 * bits + 1) * m >> s == a // DIVISOR)
    best = qcir.minimize(divides, qcir.concat(m, s), options={"sat": "cadical"}).witness
    return best[m], best[s]


def by_z3(bits):
    """`Optimize` does not support quantifiers, so ask for a better move until none is left."""
    import z3

    def wide(word):
        return z3.ZeroExt(2 * bits + 1 - word.size(), word)

    a, m, s = z3.BitVec("a", bits), z3.BitVec("m", bits + 1), z3.BitVec("s", (2 * bits).bit_length())
    demands = [z3.ForAll(a, z3.LShR(wide(a) * wide(m), wide(s)) == wide(z3.UDiv(a, DIVISOR)))]
    while True:
        solver = z3.SolverFor("BV")
        solver.add(demands)
        if solver.check() != z3.sat:
            break
        best = solver.model()
        demands.append(z3.ULT(z3.Concat(m, s), best.eval(z3.Concat(m, s), model_completion=True)))
    return best[m].as_long(), best[s].as_long()


solvers = {"qcir": by_qcir} | ({"z3": by_z3} if find_spec("z3") else {})
for solve in solvers.values():
    solve(3)  # so that no import is timed
seconds = {name: [] for name in solvers}
for bits in widths:
    for name, solve in solvers.items():
        start = process_time()
        multiplier, shift = solve(bits)
        seconds[name].append(process_time() - start)
        print(f"{bits:2} bits: a * {multiplier} >> {shift}, by {name} in {seconds[name][-1]:.2f} s")

if len(sys.argv) > 2:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(5, 3), layout="constrained")
    for name, times in seconds.items():
        axes.semilogy(widths, times, "o-", label=name)
    axes.set(xlabel="bits", ylabel="processor seconds", xticks=widths)
    axes.legend()
    figure.savefig(sys.argv[2])
