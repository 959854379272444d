"""Each kind is a function that makes one problem, and runs a `Trial` on it."""

from tests.differential import calls, formulas, relations, scripts, steps, systems

KINDS = {
    "formulas": formulas.compare,
    "models": systems.compare_on_model,
    "games": systems.compare_on_game,
    "relations": relations.compare,
    "scripts": scripts.compare,
    "steps": steps.compare_on_formula,
    "rewrites": steps.compare_on_words,
    "calls": calls.compare,
}
