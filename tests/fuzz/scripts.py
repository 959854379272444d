"""Texts on words to start from. However a dialogue is damaged, each response must be well formed."""

import re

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


def btor2_text(rng):
    operator = rng.choice(["add", "mul", "sdiv", "rol", "sra", "nand"])
    return f"""1 sort bitvec 1\n2 sort bitvec 4\n3 input 1 go\n4 state 2 n ; a counter\n5 constd 2 -3
6 init 2 4 5\n7 consth 2 a\n8 {operator} 2 4 -7\n9 ite 2 3 8 4\n10 next 2 4 9\n11 slice 1 4 2 2
12 uext 2 11 3
13 ulte 1 12 4\n14 bad -13 b\n15 constraint 3\n16 justice 2 11 3\n17 fair 11\n18 output 8\n19 inc 2 4
20 state 1\n21 const 1 1\n22 init 1 20 21\n23 redxor 1 4\n""".encode()


class Recorded(Dialogue):
    def respond(self, text, channel=None):
        scanner = Scanner("response")
        assert len(list(scanner.commands(text, last=True))) == 1
        scanner.finish()


def hold_dialogue(rng, data, _):
    """Damage may make words wide, and the query hard."""
    text = data.decode(errors="replace")
    limit = {":timeout": 100} if re.search(r"(BitVec|repeat|extend)\s+\d\d", text) else {}
    dialogue = Recorded("-", Job("expansion", Settings(preprocess=False)), limit, None)
    size = rng.choice([3, 50, 5000])
    dialogue.run(text[start : start + size] for start in range(0, len(text), size))
    return not dialogue.has_erred
