"""One name means one thing, and no modules import each other in a circle, however late."""

import ast
import re
from graphlib import CycleError, TopologicalSorter

import pytest
from test_layering import TOP, imports_under, made_up

from support.commands import ROOT

DEFINITION = re.compile(
    r"^(?:c(?:type)?def (?:packed )?(?:class|cppclass|struct|union|enum)|class) (\w+)", re.MULTILINE
)


def sources(root):
    """Each file with its module's name, which a `.py` shares with its `.pxd`."""
    for file in sorted([*(root / TOP).rglob("*.py"), *(root / TOP).rglob("*.pxd")]):
        yield ".".join(file.relative_to(root / TOP).with_suffix("").parts), file


def defined_twice(root):
    homes = {}
    for module, file in sources(root):
        for name in DEFINITION.findall(file.read_text("utf-8")):
            homes.setdefault(name, set()).add(module)
    return {name: modules for name, modules in homes.items() if len(modules) > 1}


def check_for_circles(root):
    modules = {module for module, _ in sources(root)}
    graph = TopologicalSorter()
    for module, name in imports_under(root):
        outer = name.rpartition(".")[0]
        for other in {name, outer, f"{outer}.__init__"} & modules - {module}:
            if other == name or name not in modules:
                graph.add(module, other)
    graph.prepare()


def test_no_class_name_is_defined_twice():
    assert defined_twice(ROOT) == {}


def test_no_modules_import_each_other_in_a_circle():
    check_for_circles(ROOT)


def test_a_second_definition_is_found(tmp_path):
    files = {
        "a.py": "class A: ...\nclass B: ...",
        "a.pxd": "cdef class A:",
        "b.pxd": "cdef struct B:",
    }
    made_up(tmp_path, files)
    assert defined_twice(tmp_path) == {"B": {"a", "b"}}


def test_a_late_circle_is_found(tmp_path):
    files = {
        "p/a.py": "from fzn_hcsp.p.b import B",
        "p/b.py": "def late():\n    from fzn_hcsp.p import a",
    }
    made_up(tmp_path, files)
    with pytest.raises(CycleError):
        check_for_circles(tmp_path)


def test_no_propagator_declares_a_field_of_the_engines():
    """Cython would make the two one field, and the engine writes to it."""
    nodes = [
        node
        for _, file in sources(ROOT)
        if file.suffix == ".py"
        for node in ast.parse(file.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef)
    ]
    fields = {n.name: {a.target.id for a in n.body if isinstance(a, ast.AnnAssign)} for n in nodes}
    family = ["Propagator"]
    for name in family:
        family += [node.name for node in nodes if name in map(ast.unparse, node.bases)]
    assert len(family) > 20
    assert [name for name in family[1:] if fields[name] & fields["Propagator"]] == []
