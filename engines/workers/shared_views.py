"""A worker's side of sharing views. A view travels with its way back, so whoever solves it can answer."""

import pickle

from circuit.formula import Formula
from circuit.strategy import isolated
from circuit.verdict import Reduction, Want, unchanged
from engines.portfolio.race import Race
from engines.portfolio.views import MadeView
from engines.workers.messages import SharedView


def digest(data: bytes) -> bytes:
    from hashlib import blake2b

    return blake2b(data).digest()


def fingerprint(formula: Formula) -> bytes:
    """Of a formula that has just been `isolated`. Where these are equal, so are the variables' numbers."""
    return digest(formula.dag.digest() + repr((formula.prefix, formula.root)).encode())


class SharedViews:
    """Of one part."""

    def __init__(self, race: Race) -> None:
        self.race, self.views = race, race.views
        self.fingerprints: dict[MadeView, bytes] = {}
        self.offered = race.views.offered

    def fingerprint(self, view: MadeView) -> bytes:
        if view not in self.fingerprints:
            if isinstance(view.problem, Formula):
                self.fingerprints[view] = fingerprint(isolated(view.problem).formula)
            else:
                self.fingerprints[view] = digest(pickle.dumps(view.problem))
        return self.fingerprints[view]

    def export(self, view: MadeView) -> SharedView:
        sent = view
        if (
            isinstance(view.problem, Formula)
            and view.back == unchanged
            and self.race.settings.want == Want.VALUE
        ):
            sent = MadeView(
                view.stages, Reduction(isolated(view.problem).formula), None
            )  # without the garbage
        return SharedView(pickle.dumps(sent), self.fingerprint(view), view.merit())

    def offer(self) -> SharedView | None:
        """The best view, if this worker has improved it since the last call."""
        if self.offered is self.views.offered or self.views.offered is None:
            return None
        self.offered = self.views.offered
        return self.export(self.offered)

    def adopt(self, shared: SharedView) -> None:
        """As the best view. One that this worker has already is kept, and so are the engines on it."""
        candidates = [*filter(None, [self.views.best]), *self.fingerprints]
        view = next((each for each in candidates if self.fingerprint(each) == shared.fingerprint), None)
        if view is None:
            view = pickle.loads(shared.pickled)
            self.fingerprints[view] = shared.fingerprint
        self.race.move_to(view)
