"""The portfolio's steps for systems."""

from circuit.steps import Steps
from circuit.system import System
from circuit.transform.sequential.simplify import simplify_system
from circuit.verdict import Reduction
from engines.preprocessing import Context


def simplify(system: System, context: Context) -> Steps[Reduction[System]]:
    return simplify_system(system, context.statistics, context.effort)
