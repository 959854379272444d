"""The engine's options, and which of them go together."""

from typing import NamedTuple

from circuit.errors import Unsupported
from circuit.verdict import Want
from engines.settings import SWITCH, Option, Settings

SCHEMES = ("standard", "rrs")
AXIOM = ("auto", "on", "off")

OPTIONS = (
    Option(
        "qcdcl.resolution", "long-distance", ("long-distance", "q", "qu"), "the calculus that learning uses"
    ),
    Option(
        "qcdcl.dependencies",
        "prefix",
        ("prefix", "learned", *SCHEMES),
        "the order of decisions: the prefix or quantifier tree, learned, or a dependency scheme",
    ),
    Option("qcdcl.cubes", "auto", ("auto", "dual"), "dual: take cubes from the DNF even for a plain PCNF"),
    Option("qcdcl.learning", "on", SWITCH, "off: plain QDPLL with backjumping"),
    Option("qcdcl.heuristic", "vsids", ("vsids", "vmtf"), "how the next variable is chosen"),
    Option("qcdcl.phase-saving", "on", SWITCH, "decide a variable to its last value"),
    Option(
        "qcdcl.restarts", "100", (), "the unit of the Luby sequence, in conflicts and solutions; 0: never"
    ),
    Option("qcdcl.cleanup", "2000", (), "learned clauses or cubes between clean-ups, at first"),
    Option("qcdcl.pure", "off", SWITCH, "assign pure literals first"),
    Option("qcdcl.abstraction", "auto", AXIOM, "learn from SAT calls that ignore the quantifiers"),
    Option("qcdcl.trivial-truth", "auto", AXIOM, "learn cubes from SAT calls that ignore universal literals"),
    Option("qcdcl.blocked", "auto", AXIOM, "learn cubes by dynamic blocked-clause elimination"),
    Option("qcdcl.oracle", "auto", AXIOM, "learn from short runs of another engine"),
)


class Plan(NamedTuple):
    """The options, less what cannot give the strategy or proof that is wanted."""

    resolution: str
    dependencies: str
    dual: bool
    learning: bool
    vsids: bool
    saving: bool
    restarts: int
    cleanup: int
    pure: bool
    axioms: list[str]
    traced: bool


def plan(options: dict[str, str], settings: Settings) -> Plan:
    """Raises `Unsupported` for a combination that is not known to be sound."""
    resolution, dependencies, dual = (
        options["resolution"],
        options["dependencies"],
        options["cubes"] == "dual",
    )
    left_out = set()
    if dependencies in SCHEMES and not dual:
        # With the dual encoding cubes are clauses of the negation, and the results on clauses cover them.
        if resolution != "q":
            raise Unsupported(
                f"{resolution} cube learning from models is not known to be sound under a dependency scheme: "
                "set qcdcl.resolution=q or qcdcl.cubes=dual"
            )
        left_out = {"blocked", "oracle"}
        for axiom in sorted(left_out):
            if options[axiom] == "on":
                raise Unsupported(
                    f"cubes from qcdcl.{axiom} are not known to be sound under a dependency scheme: "
                    "set it to auto or off, or set qcdcl.cubes=dual"
                )
    axioms = ["abstraction", "trivial-truth", "blocked", "oracle"]
    traced = settings.want == Want.STRATEGY or settings.proof is not None
    if traced:
        left_out |= {"blocked", "oracle"} if settings.proof is None else set(axioms)
        dependencies = "prefix" if dependencies in SCHEMES else dependencies
    learning = options["learning"] == "on"
    wanted = ("auto", "on") if learning else ("on",)
    return Plan(
        resolution=resolution,
        dependencies=dependencies,
        dual=dual,
        learning=learning,
        vsids=options["heuristic"] == "vsids",
        saving=options["phase-saving"] == "on",
        restarts=int(options["restarts"]) if learning else 0,
        cleanup=int(options["cleanup"]),
        pure=options["pure"] == "on",
        axioms=[axiom for axiom in axioms if options[axiom] in wanted and axiom not in left_out],
        traced=traced,
    )
