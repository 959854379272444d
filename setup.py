"""Builds the Cython kernels: one extension for each .pyx file. All else is in pyproject.toml.

QCIR_ASSERTIONS=1 compiles the kernels' assertions in. QCIR_CFLAGS adds flags, such as sanitizers.
QCIR_KERNELS="circuit.dag circuit.sat.solver" builds only those.
"""

import os
import re
from hashlib import sha256
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCES = [path for package in ("circuit", "engines", "qcir") for path in Path(package).rglob("*.pyx")]
ONLY = os.environ.get("QCIR_KERNELS", "").split()
FLAGS = os.environ.get("QCIR_CFLAGS", "").split()
ASSERTIONS = [] if os.environ.get("QCIR_ASSERTIONS") == "1" else [("CYTHON_WITHOUT_ASSERTIONS", "1")]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
}


def parts(path: Path) -> set[Path]:
    """A source file, with all files of this project that it includes or cimports."""
    found, pending = set(), [path, path.with_suffix(".pxd")]
    while pending:
        if (path := pending.pop()) not in found and path.is_file():
            found.add(path)
            text = path.read_text(encoding="utf-8")
            pending += [path.parent / name for name in re.findall(r'^include "(.+)"', text, re.M)]
            modules = re.findall(r"^from (\S+) cimport", text, re.M)
            pending += [Path(*module.split(".")).with_suffix(".pxd") for module in modules]
    return found


def fingerprint(kernel: Extension) -> str:
    texts = [path.read_bytes() for path in sorted(parts(Path(kernel.sources[0])))]
    recipe = [DIRECTIVES, kernel.extra_compile_args, kernel.define_macros, texts]
    return sha256(repr(recipe).encode()).hexdigest()


class BuildKernels(build_ext):
    """In a checkout, only kernels that changed. File times cannot tell: pip builds in a new folder."""

    def run(self) -> None:
        prints = {kernel.name: fingerprint(kernel) for kernel in self.extensions}
        if self.inplace:
            self.extensions = [k for k in self.extensions if not self.is_built(k.name, prints[k.name])]
        self.parallel, self.force = os.cpu_count() or 1, True
        translated = cythonize(
            self.extensions,
            build_dir="build",
            nthreads=self.parallel,
            force=True,
            compiler_directives=DIRECTIVES,
        )
        sources = {kernel.name: kernel.sources for kernel in translated}
        for kernel in self.extensions:
            kernel.sources = sources[kernel.name]
        super().run()
        for kernel in self.extensions if self.inplace else ():
            self.record(kernel.name).write_text(prints[kernel.name])

    def record(self, name: str) -> Path:
        return Path("build", self.get_ext_filename(name) + ".sha256")

    def is_built(self, name: str, wanted: str) -> bool:
        record = self.record(name)
        return Path(self.get_ext_filename(name)).exists() and record.exists() and record.read_text() == wanted


kernels = [
    Extension(
        name,
        [str(path)],
        language="c++",
        extra_compile_args=["-std=c++17", "-O2", "-g0", *FLAGS],
        extra_link_args=FLAGS,
        define_macros=[("CYTHON_CLINE_IN_TRACEBACK", "0"), *ASSERTIONS],
    )
    for path in sorted(SOURCES)
    for name in [".".join(path.with_suffix("").parts)]
    if not ONLY or name in ONLY
]

if __name__ == "__main__":
    setup(ext_modules=kernels, cmdclass={"build_ext": BuildKernels})
