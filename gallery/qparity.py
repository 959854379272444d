"""Where gate variables stand, and what the dual encoding gives. Usage: qparity.py [BITS] [FIGURE]"""

import sys

import qcir

sizes = range(4, 1 + (int(sys.argv[1]) if len(sys.argv) > 1 else 12), 2)
PLAIN = {"resolution": "q", "abstraction": False, "trivial-truth": False, "blocked": False, "oracle": False}


def parity(size):
    return qcir.generate("qparity", size)


def conflicts_and_solutions(run):
    return run.statistics.get("conflicts", 0) + run.statistics.get("solutions", 0)


def compare(encodings, **places):
    qcdcl = {"engine": "qcdcl", "preprocess": False, "options": PLAIN}
    configs = {name: qcdcl | {"aux": aux} for name, aux in places.items()}
    results = qcir.experiment(encodings, sizes, configs=configs, timeout=10, clock="cpu")
    print(results.table(what=conflicts_and_solutions, parameter="bits"), end="\n\n")
    return results


false = compare({"QParity": parity}, inner="inner", early="early")
negations = {"CNF alone": lambda n: qcir.encode(~parity(n), aux="early"), "CNF and DNF": lambda n: ~parity(n)}
true = compare(negations, early="early")

if len(sys.argv) > 2:
    false.plot(sys.argv[2], conflicts_and_solutions, parameter="bits")
