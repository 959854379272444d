"""How much work goes into making the circuits of an answer small."""

from engines.settings import Option, Settings

EFFORT = Option(
    "minimize.effort", "10", (), "percent of the solving time that goes into smaller circuits", (0, 10**6)
)
START_UP = 0.15  # seconds that any run is taken to cost


def budget_for(seconds: float, settings: Settings) -> float:
    """The steps for `circuit.transform.rewriting.minimize`, after solving for that long."""
    return settings.number(EFFORT) / 100 * (START_UP + seconds) * 1e6
