"""Compiles every module that imports `cython`. HCSP_CHECKED=1 selects the checked build."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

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
SANITIZE = ["-fsanitize=undefined", "-fno-sanitize-recover=all"]
CHECKS = ["-O1", "-fno-wrapv", "-DHCSP_CHECKED", "-D_GLIBCXX_ASSERTIONS", *SANITIZE]
OPTIMISE = ["-O2", "-fno-strict-aliasing"]


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-std=c++17", "-g0", "-w", *(CHECKS if CHECKED else OPTIMISE)],
        extra_link_args=SANITIZE if CHECKED else [],
    )


def is_compiled(source: Path) -> bool:
    return bool(re.search(r"^(import|from) cython\b", source.read_text("utf-8"), re.MULTILINE))


if __name__ == "__main__":
    sources = filter(is_compiled, sorted(Path("fzn_hcsp").rglob("*.py")))
    setup(
        ext_modules=cythonize(
            [extension(source) for source in sources],
            build_dir="build/generated",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
        ),
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
    )
