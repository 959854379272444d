"""SMT-LIB's dialogue under damage: each command gets a well-formed response, and nothing else happens."""

from engines.settings import Settings
from qcir.cli.dialogue import Dialogue
from qcir.formats.smtlib.expressions import Scanner
from qcir.job import Job
from tests.scripts import Generator, script

ODD = """(set-info :source |two
lines|)(set-option :global-declarations true)(set-logic ALL)
(define-sort Same (T) T)(declare-fun |p q| () (Same Bool))(define-const w (_ BitVec 4) #xA)
(push 2)(assert (! (=> (as |p q| Bool) (bvult w ((_ repeat 2) (_ bv7 2)))) :named a))
(check-sat-assuming (|p q| (not a)))(get-unsat-core)(get-unsat-assumptions)(pop 1)(get-assertions)
(check-sat)(get-value (w a))(get-model)(get-assignment)(get-info :name)(get-option :timeout)
(echo "a ""b")(reset-assertions)(reset)(exit)
"""


def smtlib_text(rng):
    generator = Generator(rng, 2)
    return (ODD if rng.random() < 0.3 else script(generator, [generator.formula(2)])).encode()


class Recorded(Dialogue):
    def respond(self, text, channel=None):
        scanner = Scanner("response")
        assert len(list(scanner.commands(text, last=True))) == 1
        scanner.finish()


def hold_dialogue(rng, data, _):
    text, dialogue = data.decode(errors="replace"), Recorded("-", Job("auto", Settings()), {}, None)
    size = rng.choice([3, 50, 5000])
    dialogue.run(text[start : start + size] for start in range(0, len(text), size))
    return not dialogue.has_erred
