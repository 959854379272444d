"""A worker's side of sharing views: a formula travels, but its way back stays with the worker that made it.

So a move or a strategy that is found on another worker's view goes through that worker.
"""

from circuit.formula import Formula
from circuit.strategy import PackedVerdict, isolated, packed
from circuit.verdict import Reduction, Verdict, Want, unchanged
from engines.portfolio.race import Race
from engines.portfolio.views import View
from engines.workers.messages import SharedView, fingerprint


class SharedViews:
    """Of one part."""

    def __init__(self, key: int, race: Race) -> None:
        self.key, self.race, self.views, self.want = key, race, race.views, race.views.settings.want
        self.fingerprints: dict[View, bytes] = {}
        self.known: dict[bytes, View] = {}  # those that have been sent or received
        self.offered = race.views.offered
        self.foreign: tuple[bytes, PackedVerdict] | None = None  # the latest verdict on another worker's view

    def fingerprint(self, view: View) -> bytes:
        if view not in self.fingerprints:
            self.fingerprints[view] = fingerprint(isolated(self.views.ready[view].formula).formula)
        return self.fingerprints[view]

    def export(self, view: View, member: str = "") -> SharedView:
        formula, back = self.views.ready[view]
        self.known.setdefault(self.fingerprint(view), view)
        negates = self.want == Want.VALUE and back(Verdict(True)).value is False
        return SharedView(self.key, view, isolated(formula).formula, self.fingerprint(view), negates, member)

    def offers(self) -> list[SharedView]:
        """The best view, if this worker has improved it since the last call."""
        if self.offered == self.views.offered or self.views.best is None:
            return []
        self.offered = self.views.offered
        return [self.export(self.views.best)]

    def adopt(self, shared: SharedView) -> None:
        """As the best view."""
        if shared.fingerprint not in self.known:
            back = Verdict.negated if shared.negates else unchanged

            def note(verdict: Verdict) -> Verdict:
                self.foreign = shared.fingerprint, packed(shared.formula, verdict, self.want)
                return Verdict(verdict.value)

            reduction = Reduction(shared.formula, back if self.want == Want.VALUE else note)
            self.known[shared.fingerprint] = self.views.add(shared.view, reduction)
        self.race.move_to(self.known[shared.fingerprint])

    def carry_back(self, view: bytes, parcel: PackedVerdict) -> Verdict:
        formula, back = self.views.ready[self.known[view]].then(isolated)
        return back(parcel.opened(formula.dag))

    def packed(self, verdict: Verdict) -> tuple[bytes, PackedVerdict]:
        """A verdict that has come back as far as it can here, and the view that it is on, or b""."""
        formula: Formula = self.views.ready[()].formula
        found, self.foreign = self.foreign, None
        return found or (b"", packed(formula, verdict, self.want))
