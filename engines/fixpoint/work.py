"""What the engines for systems have in common."""

from abc import abstractmethod

from circuit.steps import Steps
from circuit.system import System
from circuit.transform.sequential.resets import constant_resets
from circuit.verdict import Verdict, Want
from engines.contract import Work


class SystemWork(Work[System]):
    """`reached["depth"]` is the number of steps, from the first, in which the environment cannot win."""

    @abstractmethod
    def decide(self, system: System) -> Steps[Verdict]:
        """The algorithm, on a system whose resets are constants."""

    def search(self) -> Steps[Verdict]:
        system, back = constant_resets(self.problem)
        return back((yield from self.decide(system)))

    @property
    def wants_evidence(self) -> bool:
        return self.settings.want == Want.STRATEGY
