"""Tells from its first lines what a file holds."""

import re
from importlib import import_module

from qcir.formats.decoding import COMPRESSORS, TEXT_LIMIT, read_raw, wide_encoding
from qcir.formats.output import is_stream

HEAD = 1 << 16  # bytes
COMMENTS = re.compile(rb"(?:\s++|\xef\xbb\xbf|(?:[c;]|//|#(?!qcir-))[^\r\n]*+)*+", re.IGNORECASE)
OPENINGS = {
    "QCIR": rb"#qcir-|(?:free|exists|forall|output)\s*\(|[^\s=]+\s*=\s*(?:and|x?or|ite|exists|forall)\s*\(",
    "QDIMACS": rb"p\s+(?:cnf\+?|knf)\s",
    "SMT-LIB": rb"\(\s*(?:(?:set|declare|define)-[a-z]+|assert|push|check-sat)\b",
    "AIGER": rb"a[ai]g[ \t]+\d",
}


def compressor(path: str) -> str | None:
    """The module that decompresses the file, if it is compressed."""
    with open(path, "rb") as file:
        head = file.read(8)
    return next((module for magic, module in COMPRESSORS.items() if head.startswith(magic)), None)


def file_kind(path: str) -> str | None:
    """A key of `OPENINGS`, if the regular file can be read and begins like one."""
    import lzma
    import zlib

    try:
        with import_module(compressor(path) or "io").open(path, "rb") as file:
            head = b""
            while len(head) < TEXT_LIMIT:
                head += (more := file.read(len(head) or HEAD))
                encoding = wide_encoding(head)
                text = head.decode(encoding, "replace").encode() if encoding else head
                start = after_comments(text)
                if not more or len(text) - start > HEAD // 8:
                    break
    except (OSError, EOFError, lzma.LZMAError, zlib.error):
        return None
    return next(
        (kind for kind, form in OPENINGS.items() if re.match(form, text[start:], re.IGNORECASE)), None
    )


def after_comments(text: bytes) -> int:
    comments = COMMENTS.match(text)
    assert comments is not None
    return comments.end()


def is_sequential(data: bytes) -> bool:
    """Whether it is AIGER with latches or properties."""
    header = re.match(rb"(?:\s|\xef\xbb\xbf|(?:UN)?REALIZABLE)*+a[ai]g((?:[ \t]+\d+){5,9})", data)
    numbers = header[1].split() if header else []
    return any(number.strip(b"0") for number in numbers[2:3] + numbers[5:])


def is_model(aiger: bytes) -> bool:
    return is_sequential(aiger) or bool(re.search(rb"i\d+ controllable_", aiger))


def is_about_a_model(path: str, evidence: bytes) -> bool:
    """Whether a check is for a model or a game, and not for a formula. A stream is left unread."""
    kind = None if is_stream(path) else file_kind(path)
    if kind == "AIGER" and is_model(read_raw(path)):
        return True
    text = (
        evidence.decode(encoding, "replace").encode() if (encoding := wide_encoding(evidence)) else evidence
    )
    is_trace = re.match(rb"[012]\s+[bj]\d", text[after_comments(text) :])
    is_strategy = re.search(rb"\n(?:qcir-controller|qcir-environment|WINNING_REGION)\b", text)
    return kind in (None, "AIGER") and bool(is_trace or is_strategy or is_sequential(text))


def result_mark(data: bytes) -> tuple[str, int] | None:
    """The command that has written this and the format's version, if it is `skolem` or `eliminate`."""
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    mark = re.search(rb"(?:c\s++|# )qcir-(skolem|eliminate) (\d{1,9})$", data.rstrip()[-100:])
    return (mark[1].decode(), int(mark[2])) if mark else None
