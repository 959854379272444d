"""Each kind is a function that makes one problem, and runs a `Trial` on it."""

from tests.differential import formulas, relations, scripts, systems

KINDS = {
    "formulas": formulas.compare,
    "models": systems.compare_on_model,
    "games": systems.compare_on_game,
    "relations": relations.compare,
    "scripts": scripts.compare,
}
