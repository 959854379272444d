"""Size and time of the three model-checking encodings. Usage: bmc_encodings.py [BOUND] [FIGURE]"""

import sys
from pathlib import Path

import qcir

largest = int(sys.argv[1]) if len(sys.argv) > 1 else 64
model = qcir.load_model(Path(__file__).with_name("counter.aag"))

results = qcir.experiment(model, [2**i for i in range(3, largest.bit_length())], timeout=10, clock="cpu")
print(results, results.table(what="size"), sep="\n\n")

if len(sys.argv) > 2:
    results.plot(sys.argv[2], "size", "time", parameter="bound")
