"""Run it by hand: python -m tests.differential --seconds 600"""

import argparse
import itertools
import sys
import time
import traceback
from collections import Counter

from tests.differential.kinds import KINDS
from tests.differential.trial import Trial

parser = argparse.ArgumentParser(prog="python -m tests.differential")
parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"default: all of {', '.join(KINDS)}")
parser.add_argument("--seconds", type=float, default=60, help="in all, shared evenly between the kinds")
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--patience", type=float, default=2, help="seconds for each run")
args = parser.parse_args()
if unknown := set(args.kinds) - KINDS.keys():
    parser.error(f"there is no kind {min(unknown)}")

spent = dict.fromkeys(args.kinds or KINDS, 0.0)
seeds = {kind: itertools.count(args.first) for kind in spent}
counts = {kind: Counter() for kind in spent}
while sum(spent.values()) <= args.seconds:
    kind, started = min(spent, key=spent.get), time.monotonic()
    trial = Trial(seed := next(seeds[kind]), counts[kind], args.patience)
    try:
        KINDS[kind](trial)
    except Exception:
        counts[kind]["FAILED"] += 1
        traceback.print_exc()
        print(f"{trial.job}\nto repeat it: {parser.prog} {kind} --first {seed} --seconds 0", file=sys.stderr)
    counts[kind]["problems"] += 1
    spent[kind] += time.monotonic() - started
for kind, counted in counts.items():
    print(f"{kind}:", ", ".join(f"{name} {count}" for name, count in sorted((+counted).items())))
sys.exit(any(counted["FAILED"] for counted in counts.values()))
