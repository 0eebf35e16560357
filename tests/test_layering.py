"""The layers of docs/internals/architecture.md, held by reading every import and cimport.

That `fzn-hcsp` loads neither NumPy nor Lark is tested by running it, in `cli/test_flags.py`.
The registry loads `constraints` by name, so `model/test_registry.py` tests that by running too.
"""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support.commands import ROOT

TOP = "fzn_hcsp"
# What each package may import besides itself. A name with a dot is one module, or a subpackage
# with a row of its own. `native` is the header of C types, and `__init__` the public names.
MAY_IMPORT = {
    "native": "",
    "allocation": "",
    "engine": "native",
    "model": "native allocation.unwinding",
    "model.flatten": "native allocation.unwinding model",
    "formats": "native allocation model model.flatten",
    "presolve": "native engine model",
    "propagators": "native engine",
    "learning": "native engine propagators model.plan",
    "posting": "native engine propagators model presolve",
    "constraints": "native engine propagators model posting",
    "lp": "native engine propagators model posting",
    "symmetry": "native engine model posting",
    "search": "native allocation engine propagators.late model presolve learning posting lp"
    " symmetry",
    "optimise": "native engine propagators model lp search",
    "flat_solver": "native engine model presolve posting search optimise",
    "floats": "native engine model presolve search flat_solver",
    "proof": "native model formats",
    "proof.logging": "native engine propagators model formats.overwriting learning posting",
    "parallel": "engine.memory model formats presolve search flat_solver",
    "explain": "native allocation model formats search.deadline flat_solver proof proof.logging",
    "incremental": "allocation model model.flatten flat_solver parallel",
    "api": "native model model.flatten formats search.deadline explain incremental floats",
    "tools.bench": "model.errors formats.overwriting parallel.cluster.connection"
    " parallel.cluster.pool",
    "tools.cnf": "model model.flatten",
    "tools.smt": "model model.flatten formats search.deadline flat_solver",
    "cli": "allocation engine.memory model formats search.deadline flat_solver proof proof.logging"
    " floats parallel incremental explain tools.bench tools.cnf tools.smt __init__",
    "__init__": "api",
    "cpmpy": "model.flatten api __init__",
}
# What no chain of imports may lead to, whatever the rows above come to say.
MUST_NOT_REACH = {
    "engine": set(MAY_IMPORT) - {"engine", "native"},
    "propagators": {"formats", "model"},
    "constraints": {"formats"},
    "proof": {"engine", "propagators", "constraints", "learning"},
}
ANYWHERE = "__version__"

# Python cannot parse a .pxd file, so the statements are cut out of the text first.
STATEMENT = re.compile(r"^ *(from \S+ |)c?(import (?:\([^)]*\)|[\w., *]+))", re.MULTILINE)


def imported_by(file, package):
    """Dotted names, each down to the last thing that the statement names."""
    statements = map("".join, STATEMENT.findall(file.read_text("utf-8")))
    for node in ast.parse("\n".join(statements)).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_under(root):
    """Pairs of a module and a name of ours that it imports, both without the top package."""
    found = set()
    for file in [*(root / TOP).rglob("*.py"), *(root / TOP).rglob("*.pxd")]:
        parts = file.relative_to(root).with_suffix("").parts
        for name in imported_by(file, ".".join(parts[:-1])):
            top, _, rest = name.removeprefix("cython.cimports.").partition(".")
            if top == TOP and rest != ANYWHERE:
                found.add((".".join(parts[1:]), rest or "__init__"))
    return found


def is_within(name, outer):
    return f"{name}.".startswith(f"{outer}.")


def package_of(name):
    rows = [package for package in MAY_IMPORT if is_within(name, package)]
    return max(rows, key=len, default=name.partition(".")[0])


def is_allowed(module, name):
    own, other = package_of(module), package_of(name)
    return own == other or any(
        package_of(allowed) == other and is_within(name, allowed)
        for allowed in MAY_IMPORT.get(own, "").split()
    )


def strays(imports):
    return sorted(pair for pair in imports if not is_allowed(*pair))


def package_graph(imports):
    graph = {}
    for module, name in imports:
        graph.setdefault(package_of(module), set()).add(package_of(name))
    return {package: others - {package} for package, others in graph.items()}


def reached_from(package, graph):
    found = [package]
    for each in found:
        found += graph.get(each, set()).difference(found)
    return set(found)


@pytest.fixture(scope="module")
def ours():
    return imports_under(ROOT)


def test_each_package_imports_only_what_its_row_allows(ours):
    assert set(package_graph(ours)) | {"native", "allocation"} == set(MAY_IMPORT)
    assert strays(ours) == []


@pytest.mark.parametrize("package", MUST_NOT_REACH)
def test_no_chain_of_imports_crosses_a_wall(ours, package):
    assert not reached_from(package, package_graph(ours)) & MUST_NOT_REACH[package]


def test_the_packages_form_no_cycle(ours):
    TopologicalSorter(package_graph(ours)).prepare()


def made_up(root, files):
    for name, text in files.items():
        (root / TOP / name).parent.mkdir(parents=True, exist_ok=True)
        (root / TOP / name).write_text(text)
    return imports_under(root)


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("engine/a.py", "import fzn_hcsp.model.plan", "model.plan"),
        ("engine/a.py", "import fzn_hcsp", "__init__"),
        ("engine/a.py", "from fzn_hcsp import Solver, __version__", "Solver"),
        ("engine/a.py", "def late():\n    from fzn_hcsp import model", "model"),
        ("engine/a.py", "from ..model import plan\nfrom . import b", "model.plan"),
        ("engine/a.py", "from cython.cimports.fzn_hcsp.model.b import C", "model.b.C"),
        ("engine/a.pxd", "from fzn_hcsp.model.b cimport (\n    C,\n)\ncdef int f()", "model.b.C"),
        ("engine/a.pxd", "cimport cython\ncimport fzn_hcsp.model.b", "model.b"),
        ("learning/a.py", "from fzn_hcsp.model import plan, planning", "model.planning"),
        ("proof/a.py", "from fzn_hcsp.proof import logging, reader", "proof.logging"),
        ("unlisted/a.py", "import fzn_hcsp.engine", "engine"),
    ],
)
def test_a_stray_import_is_found(tmp_path, file, text, name):
    assert [found for _, found in strays(made_up(tmp_path, {file: text}))] == [name]


def test_a_chain_and_a_cycle_are_found(tmp_path):
    files = {
        "proof/a.py": "import fzn_hcsp.formats",
        "formats/a.py": "import fzn_hcsp.engine",
        "engine/a.py": "import fzn_hcsp.formats",
    }
    graph = package_graph(made_up(tmp_path, files))
    assert reached_from("proof", graph) & MUST_NOT_REACH["proof"] == {"engine"}
    with pytest.raises(CycleError):
        TopologicalSorter(graph).prepare()
