"""A worker's side of sharing: sends its engines' new lemmas, as many as others can take in at little cost."""

from weakref import WeakKeyDictionary

from engines.contract import IncrementalEngine
from engines.lemmas import latest, pack, teach
from engines.workers.messages import LemmaNews

EDGES_PER_SECOND = 50_000  # that a worker receives from all others together
MOST_SAVED = 5.0  # seconds' worth of credit, which lets a large lemma through now and then

Engines = list[tuple[bytes, IncrementalEngine]]  # with the fingerprints of their formulas


class Exchange:
    def __init__(self) -> None:
        self.seen: WeakKeyDictionary[IncrementalEngine, int] = WeakKeyDictionary()
        self.credit = 0.0

    def take(self, news: LemmaNews, engines: Engines) -> None:
        for fingerprint, engine in engines:
            for lemmas in (lemmas for theirs, lemmas in news.lemmas if theirs == fingerprint):
                teach(engine, lemmas)

    def give(self, engines: Engines, received: LemmaNews, seconds: float) -> LemmaNews:
        """What the engines have learnt since the last call."""
        self.credit = min(self.credit + seconds * EDGES_PER_SECOND, MOST_SAVED * EDGES_PER_SECOND)
        news = []
        for fingerprint, engine in engines:
            if others := received.users.get(fingerprint):
                dag, new = engine.formula.dag, engine.lemmas(self.seen.get(engine, 0))
                if gates := latest(dag, new, self.credit / others):
                    self.credit -= others * dag.size(gates)
                    news.append((fingerprint, pack(dag, gates)))
            self.seen[engine] = engine.lemma_count
        return LemmaNews(news, {fingerprint: 1 for fingerprint, _ in engines})
