"""From a file to plain UTF-8 with \\n line ends. The content decides, never the file's name."""

import codecs
import io
from importlib import import_module

from qcir.formats.errors import ParseError

TEXT_LIMIT = 4 << 30
CHUNK = 1 << 20
TRUSTED = 256 << 20  # beyond this, compressed data is measured before any of it is kept
COMPRESSORS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"BZh": "bz2"}
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def display_name(path: str) -> str:
    return "<stdin>" if path == "-" else path


def read_raw(path: str) -> bytes:
    """The file's bytes, decompressed. `-` is standard input."""
    kept = io.BytesIO()
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
        while chunk := stream.read(CHUNK):
            kept.write(chunk)
            if kept.tell() > TEXT_LIMIT:
                raise too_long(display_name(path))
    return decompressed(kept.getvalue(), display_name(path))


def too_long(name: str) -> ParseError:
    return ParseError(name, 1, 1, f"more than the limit of {TEXT_LIMIT / 2**30:g} GiB of text")


def decompressed(data: bytes, name: str) -> bytes:
    module = next((module for magic, module in COMPRESSORS.items() if data.startswith(magic)), None)
    if module is None or (module == "bz2" and data[4:10] not in (b"1AY&SY", b"\x17rE8P\x90", b"")):
        return data
    import lzma
    import zlib

    try:
        with import_module(module).open(io.BytesIO(data)) as stream:
            kept, size = io.BytesIO(), 0
            while chunk := stream.read(CHUNK):
                size += len(chunk)
                if size > TEXT_LIMIT:
                    raise too_long(name)
                if size <= TRUSTED:
                    kept.write(chunk)
            if size <= TRUSTED:
                return kept.getvalue()
            kept.close()
            stream.seek(0)
            return bytes(stream.read(size))
    except EOFError:
        raise ParseError(name, 1, 1, "the compressed file is cut off") from None
    except (OSError, lzma.LZMAError, zlib.error) as error:
        raise ParseError(name, 1, 1, f"the compressed file is damaged ({error})") from None


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the text is in one."""
    encoding = next((encoding for mark, encoding in MARKS.items() if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4 and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    return encoding


def narrowed(data: bytes, name: str) -> bytes:
    """UTF-16 and UTF-32 as UTF-8, and without a byte-order mark. Binary data stays as it is."""
    if (encoding := wide_encoding(data)) is not None:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise ParseError(name, 1, 1, f"not a text file, or damaged {encoding.upper()}") from None
    return data.removeprefix(codecs.BOM_UTF8)


def unix_lines(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def plain_text(data: bytes, name: str) -> bytes:
    data = unix_lines(narrowed(data, name))
    if (position := data.find(b"\0")) >= 0:
        line, column = data.count(b"\n", 0, position) + 1, position - data.rfind(b"\n", 0, position)
        raise ParseError(name, line, column, "not a text file: it holds a zero byte")
    if not data.isascii():
        if not is_utf8(data):
            lines = data.split(b"\n")
            data = b"\n".join(line if is_utf8(line) else utf8_line(line) for line in lines)
        data = data.replace(codecs.BOM_UTF8, b"").replace("\N{NO-BREAK SPACE}".encode(), b" ")
    return data


def utf8_line(line: bytes) -> bytes:
    """Reads as Latin-1 only the part that must be, so that a comment cannot change a name before it."""
    parts = line.partition(b"#")
    return b"".join(part if is_utf8(part) else part.decode("latin-1").encode() for part in parts)


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True
