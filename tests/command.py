"""Runs the command line as a user does: in a process of its own."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

ROOT = Path(__file__).parent.parent


def heed_interrupts():
    """For `preexec_fn`: under `nohup` or `&`, a child would inherit an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(*arguments, environment=None, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-m", "qcir", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (environment or {}),
        text=True,
        **(pipes | options),
    )


def qcir(*arguments, text="", **options):
    """The exit code, standard output and standard error."""
    with start(*arguments, **options) as process:
        out, err = process.communicate(text, timeout=120)
    assert "Traceback" not in err
    return process.returncode, out, err


def too_hard():
    """Random 5-SAT past the threshold. With no structure, it outlasts any test."""
    rng = Random(0)
    clauses = ([rng.choice([v, -v]) for v in rng.sample(range(1, 151), 5)] for _ in range(3300))
    return "p cnf 150 3300\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)


def pigeonholes(holes):
    """A false formula that is hard without symmetry breaking."""
    number = {(p, h): p * holes + h + 1 for p in range(holes + 1) for h in range(holes)}
    clauses = [[number[p, h] for h in range(holes)] for p in range(holes + 1)]
    clauses += [[-number[p, h], -number[q, h]] for p, h in number for q in range(p)]
    return f"p cnf {len(number)} {len(clauses)}\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)
