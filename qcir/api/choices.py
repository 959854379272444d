"""Turns keyword arguments into settings and checks them, as the command line's parser does for flags."""

from collections.abc import Collection, Mapping
from time import monotonic
from typing import TypedDict

from circuit.errors import Unsupported
from circuit.quantifiers.prenex import STRATEGIES
from circuit.sat.encode import AUX_PLACES, ENCODINGS
from circuit.verdict import Want
from engines.pipeline import validate
from engines.settings import Settings
from qcir.machine import default_jobs
from qcir.terms.scalars import plain, whole


class EngineChoices(TypedDict, total=False):
    """As the flags of `qcir solve`. `options` holds what `--set` takes; True and False mean on and off."""

    options: Mapping[str, str | int | bool]
    seed: int
    preprocess: bool
    miniscope: bool
    prenex: str
    encoding: str | None
    aux: str | None


def check_choice(name: str, value: str | None, choices: Collection[str | None]) -> None:
    if value not in choices:
        raise Unsupported(f"{name} is one of {', '.join(filter(None, choices))}, not {value!r}")


def settings_from(engine: str, want: Want, choices: EngineChoices) -> Settings:
    for name in choices.keys() - EngineChoices.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    options = tuple(
        (name, ("on" if value else "off") if isinstance(plain(value), bool) else str(value))
        for name, value in choices.get("options", {}).items()
    )
    settings = Settings(want, whole(choices.get("seed", 0), "the seed") % 2**31, options)
    others = {name: plain(value) for name, value in choices.items() if name not in ("seed", "options")}
    settings = settings._replace(**others)
    check_choice("prenex", settings.prenex, ["auto", *STRATEGIES])
    check_choice("encoding", settings.encoding, [None, *ENCODINGS])
    check_choice("aux", settings.aux, [None, *AUX_PLACES])
    return validate(engine, settings)


def cores(jobs: int | None, engine: str = "auto") -> int:
    if jobs is not None and jobs < 1:
        raise Unsupported(f"jobs is a positive number, not {jobs}")
    return plain(jobs) or default_jobs(engine)


def deadline_after(timeout: float | None) -> float | None:
    if timeout is not None and not timeout >= 0:
        raise Unsupported(f"the timeout is a number of seconds, not {timeout}")
    return None if timeout is None else monotonic() + float(timeout)
