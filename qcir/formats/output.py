"""Output files that are either whole and new, or untouched."""

import os
import signal
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

ENDING_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGALRM, signal.SIGXCPU)
DRAFTS: dict[str, int] = {}  # that are being written, each with its process


def is_stream(path: str) -> bool:
    """Whether the path is written in place: standard output, a device, a pipe."""
    if path in ("-", "/dev/stdout", "/dev/stderr") or path.startswith(("/dev/fd/", "/proc/self/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block succeeds. Links and permissions are kept."""
    if path in ("-", "/dev/stdout"):
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if is_stream(path):
        with open(path, "ab") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".qcir-{os.urandom(6).hex()}.tmp")
    try:
        with removed_at_last(draft):
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
    except OSError as error:
        if error.errno is not None and error.filename in (None, draft):
            error.filename = path
        raise


@contextmanager
def removed_at_last(draft: str) -> Iterator[None]:
    """Also if a signal that nothing else handles ends the process."""
    unhandled = [number for number in ENDING_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    DRAFTS[draft] = os.getpid()
    try:
        handle(unhandled, end_without_drafts)
        yield
    finally:
        with suppress(OSError):
            os.unlink(draft)
        del DRAFTS[draft]
        handle([n for n in unhandled if signal.getsignal(n) == end_without_drafts], signal.SIG_DFL)


def handle(numbers: list[signal.Signals], handler: Callable[[int, object], None] | signal.Handlers) -> None:
    with suppress(ValueError):  # only the main thread may
        for number in numbers:
            signal.signal(number, handler)


def end_without_drafts(number: int, _: object) -> None:
    for draft in [draft for draft, writer in list(DRAFTS.items()) if writer == os.getpid()]:
        with suppress(OSError):
            os.unlink(draft)
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)


class Unwritten(Exception):
    """Leaves the block of `replacing` without replacing anything."""


@contextmanager
def perhaps_replacing(path: str | None) -> Iterator[Callable[[], BinaryIO]]:
    """Like `replacing`, but only if the block asks for the file. A bad path is still refused at the start."""
    is_asked = False

    def ask() -> BinaryIO:
        nonlocal is_asked
        is_asked = True
        return stream

    with suppress(Unwritten), replacing(path or os.devnull) as stream:
        yield ask
        if not is_asked:
            raise Unwritten


@contextmanager
def drafted(path: str) -> Iterator[str]:
    """Like `replacing`, but gives the name of a regular file, for another process to write."""
    with replacing(path) as stream:
        if not is_stream(path):
            yield stream.name
            return
        import shutil
        import tempfile

        with tempfile.NamedTemporaryFile(prefix="qcir-") as draft:
            yield draft.name
            with open(draft.name, "rb") as written:
                shutil.copyfileobj(written, stream)
