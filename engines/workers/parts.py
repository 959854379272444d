"""What the coordinator keeps of a part: its members, its best view, and who can carry a verdict back."""

from circuit.verdict import Reduction, Want
from engines.outcome import UNFINISHED
from engines.portfolio.members import PREPROCESS
from engines.portfolio.race import Race
from engines.portfolio.views import BEST, Views
from engines.workers.allotment import Entry
from engines.workers.messages import Part, SharedView


class OpenPart:
    def __init__(self, key: int, race: Race) -> None:
        views = race.views
        self.part = Part(views.ready[()].formula, views.settings, race.by_steps)
        self.part.race = race
        self.error = race.error  # to raise if no member is left
        self.views = Views(self.part.formula, views.settings)  # only to compare offers with the best
        self.best: SharedView | None = None
        self.makers: dict[bytes, str] = {}  # of each view that has been sent, by its fingerprint
        self.relied_on: set[bytes] = set()  # those of them that have been the best
        self.entries: dict[str, Entry] = {}
        self.resting: dict[str, Entry] = {}  # members that have given up, until there is a better view
        self.finished: dict[str, Entry] = {}  # preprocessors
        for rank, runner in enumerate(race.runners):
            entry = Entry(key, runner.origin, rank, runner.weight)
            if runner.state in (UNFINISHED, "finished"):  # only a forked worker inherits the views
                self.entries.setdefault(runner.origin.name, entry)
            else:
                self.rest(entry, runner.state)

    def rest(self, entry: Entry, state: str) -> None:
        entry.worker, entry.fingerprint = None, b""
        if follows_best(entry) and not state.startswith("failed"):
            self.resting[entry.member.name] = entry
        elif entry.member.engine == PREPROCESS and state == "finished":
            self.finished[entry.member.name] = entry

    def offer(self, shared: SharedView) -> bool:
        """Whether it is the best view now."""
        views, before = self.views, self.views.best
        name = views.add(shared.view, Reduction(shared.formula))
        if before is None:
            views.best = name
        else:
            views.offer(name)
            del views.ready[name if views.best == before else before]
        if views.best == before:
            return False
        self.best = shared
        self.relied_on.add(shared.fingerprint)
        self.entries, self.resting = self.resting | self.entries, {}
        return True

    def forget(self, worker: str) -> set[bytes]:
        """The views that have no way back without that worker. A value needs none."""
        if self.part.settings.want == Want.VALUE:
            return set()
        lost = {view for view, maker in self.makers.items() if maker == worker}
        self.makers = {view: maker for view, maker in self.makers.items() if view not in lost}
        return lost

    def start_again(self) -> None:
        """With no views. Their makers are dealt out again too."""
        self.part.race, self.best, self.makers, self.relied_on = None, None, {}, set()
        self.views = Views(self.part.formula, self.part.settings)
        self.entries, self.resting, self.finished = self.finished | self.resting | self.entries, {}, {}


def follows_best(entry: Entry) -> bool:
    return entry.member.view == BEST and entry.member.engine != PREPROCESS
