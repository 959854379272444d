"""Evidence about models and games. However it is damaged, the checker refuses it or says what is true."""

from pathlib import Path

from qcir.checking.errors import Invalid
from qcir.checking.sequential import check_sequential

SAMPLES = Path(__file__).parent.parent / "qcir" / "problems" / "samples"
TRUTHS = {
    "tank.aag": {
        "b0 fails",
        "b1 holds",
        "j0 holds",
        "j1 fails",
        "b0 j1 fail",
        "j1 b0 fail",
        "the game is unrealizable",
    },
    "won.aag": {"b0 fails", "the game is realizable"},
    "lost.aag": {"b0 fails", "the game is unrealizable"},
}
CIRCUITS = ["witness-1.aag", "justice-1.aig", "controller-1.aag", "controller-1.aig", "environment-1.aag"]
TRACES = [b"1\nb0\n00\n10\n1x\n00\n.\n", b"c lasso\n1\nj1\n00\n10\n10\n01\n01\n.\n0\nb1\n.\n"]


def sequential_evidence(rng):
    return rng.choice(TRACES + [(SAMPLES / name).read_bytes() for name in CIRCUITS])


def check_against_each_model(_, data, __):
    accepted = False
    for name, truths in TRUTHS.items():
        try:
            assert check_sequential((SAMPLES / name).read_bytes(), data).sentence in truths
            accepted = True
        except Invalid as error:
            assert len(str(error)) < 20_000 and str(error).isprintable()
    return accepted
