"""Runs the members in several processes. Each process is a lane: its own members, on all open parts.

Lanes share nothing but the verdicts on parts. The parent only waits while they run.
"""

from circuit.formula import Formula
from circuit.strategy import packed
from circuit.verdict import UNKNOWN, Verdict, Want
from engines.outcome import Resources, Share
from engines.portfolio.arena import Arena, NewRace, summed
from engines.portfolio.members import PREPROCESS, Member, choose
from engines.portfolio.race import HEAD_START, Race
from engines.portfolio.views import BEST
from engines.processes import Child, Link, first_ready
from engines.settings import Settings

Entries = dict[int, tuple[Formula, list[Member]]]


def dealt(members: list[Member], lanes: int) -> list[list[Member]]:
    """In order, each to the lane with the least weight so far. A lane improves its own best view."""
    hands: list[list[Member]] = [[] for _ in range(lanes)]
    for member in members:
        if member.engine != PREPROCESS:
            min(hands, key=lambda hand: sum(m.weight for m in hand)).append(member)
    preprocessors = [member for member in members if member.engine == PREPROCESS]
    return [hand + preprocessors * any(m.view == BEST for m in hand) for hand in hands]


class Lane:
    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.running = ""
        self.shares: tuple[Share, ...] = ()


class Lanes(Arena):
    """Each part first gets its head start here, so that an easy one starts no process."""

    def __init__(self, new_race: NewRace, settings: Settings, resources: Resources) -> None:
        super().__init__(new_race, resources.progress)
        self.settings, self.resources = settings, resources
        self.lanes: dict[Child, Lane] = {}
        self.dealt: set[int] = set()
        self.count = 1
        self.error: Exception | None = None

    def first(self, parts: dict[int, Formula], want: Want) -> tuple[int, Verdict]:
        self.settings = self.settings._replace(want=want)
        if parts.keys() - self.dealt:
            self.close()
            self.admit(parts, want)
            while any(race.spent < HEAD_START for race in self.races.values()):
                if (found := self.turn()) is not None:
                    return found
            self.deal(parts)
        for key in self.dealt - parts.keys():
            self.dealt.remove(key)
            for child in self.lanes:
                child.tell(key)
        while self.lanes:
            if (found := self.listen(parts)) is not None:
                return found
        if self.error is not None:
            raise self.error
        return next(iter(parts)), UNKNOWN

    def deal(self, parts: dict[int, Formula]) -> None:
        self.dealt = set(parts)
        self.admit({}, self.settings.want)
        hands = {
            key: dealt(choose(f, "auto", self.settings), self.resources.jobs) for key, f in parts.items()
        }
        self.count = max(sum(map(bool, hand)) for hand in hands.values())
        for index in range(self.count):
            self.start({key: (parts[key], hand[index]) for key, hand in hands.items()})

    def start(self, entries: Entries) -> None:
        entries = {key: entry for key, entry in entries.items() if entry[1] and key in self.dealt}
        if entries:
            arguments = (entries, self.settings, self.progress is not None)
            self.lanes[Child(run_lane, arguments, self.resources.memory // self.count)] = Lane(entries)

    def listen(self, parts: dict[int, Formula]) -> tuple[int, Verdict] | None:
        child = first_ready(self.lanes, None)
        assert child is not None
        lane, (kind, value) = self.lanes[child], child.receive()
        if kind != "note":
            self.retire(child)
            if kind == "error":
                self.replace(lane, value)
        elif value[0] == "turn":
            _, lane.running, lane.shares = value
        elif value[0] == "progress" and self.progress:
            self.progress(value[1])
        elif value[0] == "answer" and value[1] in parts:
            _, key, outcome, parcel = value
            lane.shares = outcome.shares
            self.last = outcome
            return key, parcel.opened(parts[key])
        return None

    def replace(self, lane: Lane, error: Exception) -> None:
        """The member whose turn it was takes the blame, and the rest of its lane start again."""
        self.error = error
        self.past.append(Share(lane.running, 0, f"failed: {error!r}"))
        if lane.running:
            self.start(
                {k: (f, [m for m in ms if m.name != lane.running]) for k, (f, ms) in lane.entries.items()}
            )

    def retire(self, child: Child) -> None:
        self.past += self.lanes.pop(child).shares
        child.stop()

    def shares(self) -> tuple[Share, ...]:
        return summed([*super().shares(), *(share for lane in self.lanes.values() for share in lane.shares)])

    def close(self) -> None:
        self.dealt = set()
        for child in list(self.lanes):
            self.retire(child)


def run_lane(link: Link, entries: Entries, settings: Settings, verbose: bool) -> None:
    members = {id(formula): members for formula, members in entries.values()}
    arena = Arena(
        lambda formula, _: Race(formula, members[id(formula)], settings, by_steps=False),
        (lambda text: link.send(("progress", text))) if verbose else None,
    )
    arena.admit({key: formula for key, (formula, _) in entries.items()}, settings.want)
    while arena.races:
        if (runner := arena.races[arena.queue[0]].next_runner()) is None:
            arena.drop(arena.queue[0])
            continue
        link.send(("turn", runner.member.name, arena.shares()))
        if (found := arena.turn()) is not None:
            key, verdict = found
            outcome = arena.last._replace(verdict=UNKNOWN, shares=arena.shares())
            link.send(("answer", key, outcome, packed(entries[key][0], verdict, settings.want)))
            arena.drop(key)
        for key in link.told():
            arena.drop(key)
    link.send(("turn", "", arena.shares()))
