"""Tells a strategy, a resolution proof and a sequent proof apart by their content, and checks each."""

import re
from contextlib import suppress

from circuit.formula import Formula
from qcir.checking.errors import Invalid
from qcir.checking.search import Finder
from qcir.formats.decoding import narrowed, unix_lines
from qcir.formats.errors import ParseError
from qcir.formats.foreign import name_foreign_format
from qcir.formats.source import Written

# A tool may print lines of its own first.
OPENING = re.compile(
    rb"(?<![^\r\n])[ \t]*+(?:(?P<strategy>a[ai]g[ \t]+\d)|(?P<sequent>qcir-sequent\b)|(?P<steps>qcir-qcert\b)"
    rb"|(?P<ferp>c qcir-ferp\b)|(?P<qrp>[c#] qcir-qrp|(?i:p[ \t]+b?qrp\b)))"
)
UNKNOWN = "this is neither an AIGER strategy, nor a .qcert certificate, nor a QRP, sequent or ∀Exp+Res proof"
DRAT = "this is a DRAT, QRAT or LRAT proof: check it with drat-trim, QRAT-trim or lrat-check"


def opened(data: bytes) -> tuple[str | None, bytes]:
    """Which group of `OPENING` the evidence is, and the evidence from there on."""
    text = data
    try:
        text = narrowed(data, "certificate")
        if opening := OPENING.search(text):
            return opening.lastgroup, text[opening.start() :]
        name_foreign_format(text, "certificate")
        cause = UNKNOWN
    except ParseError as error:
        cause = error.cause
    raise Invalid(DRAT if is_clausal(data, text) else cause)


def is_clausal(data: bytes, text: bytes) -> bool:
    """Whether it is a list of lemmas. In binary, each is a or d, its literals and a zero byte."""
    if re.fullmatch(rb"(?:[ad][^\0]*+\0)++", data):
        return True
    lines = [words for line in unix_lines(text).split(b"\n", 100)[:100] if (words := line.split())]
    lemmas = [b" ".join(words) for words in lines if words[0] not in (b"c", b"s")]
    return bool(lemmas) and all(re.fullmatch(rb"(?:(?:-?\d+|d) )*0", lemma) for lemma in lemmas)


def is_strategy(data: bytes) -> bool:
    """With steps or without. False for a proof. Raises `Invalid` for what is neither."""
    return opened(data)[0] in ("strategy", "steps")


def check(formula: Formula, data: bytes, written: Written | None = None, find: Finder | None = None) -> bool:
    """The value that the certificate or proof shows for the formula as read. Raises `Invalid`.

    `find` takes the place of `play.find_play`, to use more cores or to show progress.
    """
    kind, proof = opened(data)
    if kind == "strategy":
        from qcir.checking.play import check_strategy

        return check_strategy(formula, data, find)
    if kind == "steps":
        from qcir.checking.implications import check_steps

        return check_steps(formula, proof, find)

    def check_proof(formula: Formula) -> bool:
        if kind == "sequent":
            from qcir.checking.sequent import check_sequent

            return check_sequent(formula, proof)
        if kind == "ferp":
            from qcir.checking.ferp import check_ferp

            return check_ferp(formula, proof)
        from qcir.checking.qrp import check_qrp

        return check_qrp(formula, proof, written.clauses if written and written.is_clausal else None)

    try:
        return check_proof(formula)
    except Invalid:
        if written and written.header_only:  # release 0.1.0 did not count those, and its proofs still hold
            with suppress(Invalid):
                return check_proof(written.without_header_only(formula))
        raise
