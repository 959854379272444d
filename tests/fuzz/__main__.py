"""A long run of the fuzzer: `python -m tests.fuzz --seconds 60`. `sanitize.sh` runs it under sanitizers."""

import argparse
import faulthandler
import os
import random
import resource
import sys
import traceback
from itertools import count

from tests.fuzz.targets import TARGETS, case

HANG_SECONDS = 60
MOST_GROWTH = (200 << 20) // (1 if sys.platform == "darwin" else 1024)  # of the peak, in one round


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def processor_time():
    """With that of child processes, in which a dialogue solves its queries."""
    return sum(os.times()[:4])


def fuzz(name, first, seconds, current):
    """Shows the first failure from each line of code, and returns how many there were."""
    stop, places, accepted = processor_time() + seconds, set(), 0
    for seed in count(first):
        rng = random.Random(seed)
        data, formula = case(name, rng)
        os.ftruncate(current, os.pwrite(current, f"{name} {seed}\n".encode() + data, 0))
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            before = peak()
            accepted += TARGETS[name].read(rng, data, formula)
            assert peak() - before < MOST_GROWTH, "a small input took much memory"
        except Exception as error:
            place = tuple(traceback.extract_tb(error.__traceback__)[-1][:2])
            if place not in places:
                places.add(place)
                print(f"{name} --first {seed}: {data[:2000]!r}\n{traceback.format_exc(-3)[:2000]}")
        if processor_time() >= stop:
            break
    print(f"{name}: {seed - first + 1} inputs, {accepted} accepted, {len(places)} faults", flush=True)
    return len(places)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"default: all of {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=float, default=10, help="CPU time for each target; 0 is one input")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args = parser.parse_args()
    faulthandler.enable()
    current = os.open("fuzz-input", os.O_WRONLY | os.O_CREAT)  # after a crash: the target, seed and input
    faults = sum(fuzz(name, args.first, args.seconds, current) for name in args.targets or TARGETS)
    os.remove("fuzz-input")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
