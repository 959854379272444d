"""Each number that steers the portfolio and its workers, with its range. `--set NAME=VALUE` changes it.

The members' weights are in portfolio/plan.txt, and an engine's own options are beside the engine.
"""

from engines.settings import Option

TUNABLES: list[Option] = []


def tunable(name: str, default: float, least: float, most: float, meaning: str) -> Option:
    TUNABLES.append(Option(name, str(default), (), meaning, (least, most)))
    return TUNABLES[-1]


# fmt: off
HEAD_START = tunable("turns.head-start", 0.04, 0, 60, "seconds that the heaviest member has alone")
ENTRY = tunable("turns.entry", 0.03, 0, 60, "seconds that a member is charged first: light ones start late")
SET_UP = tunable("turns.set-up", 0.5, 0, 100, "seconds added to both for each million edges")
SHORTEST_TURN = tunable("turns.shortest", 0.01, 0, 60, "seconds")
LONGEST_TURN = tunable("turns.longest", 2, 0.001, 600, "seconds")
TURN_SHARE = tunable("turns.share", 0.02, 0, 1, "of the time so far that a turn lasts, to keep caches warm")
LEAST_PROMISE = tunable("turns.least-promise", 0.02, 0.001, 1, "the part of its weight that a member keeps")

USUAL_REFINEMENTS = tunable("promise.refinements", 600, 1, 10**9, "after which CEGAR's promise falls")
USUAL_COPIES = tunable("promise.copies", 10, 1, 10**9, "of scopes, at which CEGAR's promise has halved")
FEW_EXCLUSIONS = tunable("promise.exclusions", 20, 1, 10**9, "moves that CEGAR may find without a conflict")
USUAL_DEPTH = tunable("promise.depth", 25, 1, 10**9, "decisions above a conflict, past which QCDCL's falls")
BESIDE_GAME = tunable("promise.elimination", 0.05, 0.001, 1, "of BDD elimination on a game")
FEW_PLACES = tunable("promise.places", 0.03, 0.001, 1, "of the search on places that miss part of the game")
BESIDE_PLACES = tunable("promise.game", 0.1, 0.001, 1, "of the search on a circuit that has places")

GAIN = tunable("views.gain", 0.75, 0, 10, "the most that a better view keeps of the size or the variables")
CLAUSE_GAIN = tunable("views.clause-gain", 0.6, 0, 10, "the same for a view that has lost its gates")
FEWEST_OBJECTS = tunable("views.objects", 4, 0, 1000, "interchangeable objects that make a symmetry count")

SHALLOW = tunable("traits.shallow", 3, 1, 1000, "the most blocks of a shallow formula")
FEWEST_TURNS = tunable("traits.turns", 5, 2, 1000, "the fewest blocks of a game")
LONG_GAME = tunable("traits.long", 9, 2, 1000, "the fewest blocks of a game that is not small")
WIDEST_MOVE = tunable("traits.move", 32, 1, 1000, "the most variables in a typical move of a game")
MOST_MOVES = tunable("traits.moves", 400, 1, 10**6, "the most variables of a game's player who has fewer")

MARGIN = tunable("memory.margin", 0.4, 0, 2, "of its size, that a member may take in one step")
SHORT_LIFE = tunable("memory.short-life", 1, 0, 600, "seconds: a member that fills it sooner does not fit")
ALLOWANCE = tunable("memory.allowance", 150, 0, 10**6, "MB that members without promise share by weight")
MOST_RESTARTS = tunable("memory.restarts", 3, 0, 1000, "of a member, while others are waiting")

ALONE = tunable("workers.after", 0.1, 0, 3600, "seconds for each part before other processes start")
IMBALANCE = tunable("workers.imbalance", 2, 1, 100, "between two workers' loads, at which a member moves")
OVERUSE = tunable("workers.overuse", 2, 0, 100, "times its due that a member may use before cubes get any")
# fmt: on
