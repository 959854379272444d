"""The examples of the README and of the manual, run as they are written."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.command import ROOT, qcir

README = (ROOT / "README.md").read_text()
SMT = "from qcir.cli.smt import main; raise SystemExit(main())"
IMPORTABLE = os.environ | {"PYTHONPATH": str(ROOT)}
NEEDS_YOSYS = pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")


def test_the_first_command():
    [(arguments, printed)] = re.findall(
        r"^\./bootstrap && \.venv/bin/qcir (.*?) +# (.*)$", README, re.MULTILINE
    )
    assert qcir(*shlex.split(arguments), cwd=ROOT)[:2] == (10, printed + "\n")


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/walk.md",
        "docs/python.md",
        "docs/smt.md",
        "docs/certificates.md",
        "docs/debugging.md",
        "docs/synthesis.md",
        pytest.param("docs/models.md", marks=NEEDS_YOSYS),
    ],
)
def test_the_examples_in_their_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "gallery", tmp_path / "gallery")
    monkeypatch.chdir(tmp_path)
    blocks, names = re.findall(r"```(console|pycon)\n(.*?)```", (ROOT / page).read_text(), re.DOTALL), {}
    assert blocks
    for kind, text in blocks:
        if kind == "console":
            run_commands(text)
        else:
            examples = doctest.DocTestParser().get_doctest(text, names, page, None, 0)
            result = doctest.DocTestRunner().run(examples, clear_globs=False)
            assert result.attempted and not result.failed
            names = examples.globs


def run_commands(text):
    examples = re.findall(r"^\$ (qcir|qcir-smt|yosys) (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE)
    assert len(examples) == text.count("$ ") > 0
    for program, arguments, printed in examples:
        if program == "yosys":
            subprocess.run([program, *shlex.split(arguments)], check=True)
            continue
        if program == "qcir-smt":
            command = [sys.executable, "-c", SMT, *shlex.split(arguments)]
            done = subprocess.run(command, capture_output=True, text=True, env=IMPORTABLE)
            code, out = done.returncode, done.stdout
        else:
            code, out, _ = qcir(*shlex.split(arguments))
        assert code in (0, 10, 20)
        assert doctest.OutputChecker().check_output(printed, out, doctest.ELLIPSIS), out


def headings(page):
    titles = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, heading in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists() and (not heading or heading in headings(target)), (
                page.name,
                name,
                heading,
            )
