"""Passes lemmas between the workers whose engines run on the same formula."""

from collections import Counter, deque
from itertools import islice

from engines.workers.messages import LemmaNews

MOST_BYTES = 8 << 20  # kept for each formula, so that a worker that comes late gets the recent ones


class Log:
    def __init__(self) -> None:
        self.entries: deque[tuple[str, bytes]] = deque()  # with the worker that sent each
        self.count = self.size = 0  # of all that were ever added; of those kept, in bytes

    def add(self, worker: str, lemmas: bytes) -> None:
        self.entries.append((worker, lemmas))
        self.count, self.size = self.count + 1, self.size + len(lemmas)
        while self.size > MOST_BYTES and len(self.entries) > 1:
            self.size -= len(self.entries.popleft()[1])

    def since(self, count: int) -> list[tuple[str, bytes]]:
        return list(islice(reversed(self.entries), self.count - count))[::-1]


class Relay:
    def __init__(self) -> None:
        self.logs: dict[bytes, Log] = {}
        self.read: dict[str, dict[bytes, int]] = {}  # for each worker's formulas, how much of the log
        self.readers: Counter[bytes] = Counter()

    def take(self, worker: str, news: LemmaNews) -> None:
        read, fingerprints = self.read.get(worker, {}), news.users.keys()
        self.read[worker] = {fingerprint: read.get(fingerprint, 0) for fingerprint in fingerprints}
        self.readers.update(fingerprints)
        self.readers.subtract(read.keys())
        for fingerprint, gates in news.lemmas:
            self.logs.setdefault(fingerprint, Log()).add(worker, gates)
        for fingerprint in read:
            if not self.readers[fingerprint]:
                del self.readers[fingerprint]
                self.logs.pop(fingerprint, None)

    def forget(self, worker: str) -> None:
        self.take(worker, LemmaNews([], {}))
        del self.read[worker]

    def news_for(self, worker: str) -> LemmaNews:
        """What others have sent since it last asked, and how many others there are for each formula."""
        read, news = self.read.get(worker, {}), []
        for fingerprint in read.keys() & self.logs.keys():
            log = self.logs[fingerprint]
            news += [
                (fingerprint, gates) for sender, gates in log.since(read[fingerprint]) if sender != worker
            ]
            read[fingerprint] = log.count
        return LemmaNews(news, {fingerprint: self.readers[fingerprint] - 1 for fingerprint in read})
