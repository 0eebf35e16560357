"""Compiles every module that imports `cython`. HCSP_CHECKED=1 selects the checked build."""

import os
import platform
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("HCSP_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/release"
JOBS = os.cpu_count() or 1

DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "legacy_implicit_noexcept": True,  # a C function raises only if it is declared to
    "auto_pickle": False,
    "binding": False,
}
# Just the arithmetic: the sanitizer's pointer checks would double the time to compile.
UNDEFINED = "signed-integer-overflow,shift,integer-divide-by-zero,bounds,builtin"
SANITIZE = [f"-fsanitize={UNDEFINED}", "-fno-sanitize-recover=all"]
CHECKS = ["-Og", "-fno-wrapv", "-DHCSP_CHECKED", "-D_GLIBCXX_ASSERTIONS", *SANITIZE]
OPTIMISE = ["-O2", "-fno-strict-aliasing"]
if platform.machine() == "x86_64":
    OPTIMISE.append("-mpopcnt")
FLAGS = ["-std=c++17", "-g0", "-w", "-pipe", *(CHECKS if CHECKED else OPTIMISE)]

# Every module includes these. Parsing them once saves a quarter of the time to compile.
COMMON_INCLUDES = ("Python.h", "algorithm", "atomic", "cmath", "cstdio", "cstdlib", "vector")


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=list(FLAGS),
        extra_link_args=SANITIZE if CHECKED else [],
    )


def is_compiled(source: Path) -> bool:
    return bool(re.search(r"^(import|from) cython\b", source.read_text("utf-8"), re.MULTILINE))


class BuildPython(build_py):
    """Ships `mznlib/` inside the package, where `hcsp register` looks for it."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            self.copy_tree("mznlib", str(Path(self.build_lib, "fzn_hcsp", "mznlib")))


class BuildExtensions(build_ext):
    """Makes an editable install compile only what changed, for either kind of build."""

    def run(self) -> None:
        if self.inplace:  # pip would use a new temporary folder each time
            self.build_lib, self.build_temp = f"{BUILD}/modules", f"{BUILD}/objects"
        super().run()

    def build_extensions(self) -> None:
        header = self._precompile_header()
        for module in self.extensions:
            module.extra_compile_args += ["-include", header]
        super().build_extensions()

    def _precompile_header(self) -> str:
        header = Path(self.build_temp, "common.h")
        header.parent.mkdir(parents=True, exist_ok=True)
        includes = "".join(f"#include <{name}>\n" for name in COMMON_INCLUDES)
        header.write_text(f"#define PY_SSIZE_T_CLEAN\n{includes}")
        folders = [f"-I{folder}" for folder in self.include_dirs]
        job = ["-x", "c++-header", str(header), "-o", f"{header}.gch"]
        self.compiler.spawn([*self.compiler.compiler_so_cxx, *folders, *FLAGS, *job])
        return str(header)

    def copy_extensions_to_source(self) -> None:
        self.force = True  # the modules in place may be newer, but of the other kind
        super().copy_extensions_to_source()


if __name__ == "__main__":
    sources = filter(is_compiled, sorted(Path("fzn_hcsp").rglob("*.py")))
    setup(
        ext_modules=cythonize(
            [extension(source) for source in sources],
            build_dir="build/generated",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
        ),
        cmdclass={"build_py": BuildPython, "build_ext": BuildExtensions},
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
    )
