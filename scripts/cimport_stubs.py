"""A mypy plugin: before each run it writes `typings/cython/cimports` from the `.pxd` files.

What a `.py` file defines is passed on from there. What only a header has is translated: records,
constants and inline functions. A pointer is what it points to, but an array where a typedef names
it, a C++ class returns it, or it is a field that points to numbers. `typings/cython/c.pyi`
can give an extern function a closer type.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path

from Cython.Compiler import Errors, ExprNodes, Nodes
from Cython.Compiler.TreeFragment import parse_from_strings
from mypy.build import PRI_HIGH
from mypy.errors import CompileError
from mypy.nodes import MypyFile, TypeInfo
from mypy.options import Options
from mypy.plugin import ClassDefContext, Plugin, ReportConfigContext

PACKAGE = "fzn_hcsp"
INLINE = "InlineMethods"
PRELUDE = """\
# Written from {header} by scripts/cimport_stubs.py.
import collections.abc
import dataclasses
import typing

import cython.c
"""
TYPES = {
    "bint": "bool",
    "void": "None",
    "float": "float",
    "double": "float",
    "list": "list[typing.Any]",
    "set": "set[typing.Any]",
    "dict": "dict[typing.Any, typing.Any]",
    "tuple": "tuple[typing.Any, ...]",
}


def plugin(version: str) -> type[Plugin]:
    return CimportStubs


class CimportStubs(Plugin):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.extended = write_stubs(Path(options.config_file or "").resolve().parent)

    def get_additional_deps(self, file: MypyFile) -> list[tuple[int, str, int]]:
        stub = f"cython.cimports.{file.fullname}"
        return [(PRI_HIGH, stub, -1)] if self.extended_in(file.fullname) else []

    def report_config_data(self, context: ReportConfigContext) -> list[str]:
        """A module's cache must go when one of its classes gets its first inline method."""
        return self.extended_in(context.id)

    def extended_in(self, module: str) -> list[str]:
        return sorted(name for name in self.extended if name.rpartition(".")[0] == module)

    def get_customize_class_mro_hook(self, fullname: str) -> Callable[[ClassDefContext], None]:
        return self.add_inline_methods

    def add_inline_methods(self, context: ClassDefContext) -> None:
        """A class inherits the inline methods of its header, and of its bases' headers."""
        order = context.cls.info.mro
        for owner in [each for each in order if each.fullname in self.extended]:
            name = f"cython.cimports.{owner.fullname}{INLINE}"
            found = context.api.lookup_fully_qualified_or_none(name)
            if found is None or not isinstance(found.node, TypeInfo):
                context.api.defer()
            elif found.node not in order:
                order.insert(order.index(owner) + 1, found.node)


def write_stubs(root: Path) -> set[str]:
    """Returns the classes that have inline methods. An unchanged stub stays, for mypy's cache."""
    folder = root / "typings" / "cython" / "cimports"
    templates = (folder.parent / "c.pyi").read_text("utf-8")
    stubs: dict[Path, str] = {}
    extended: set[str] = set()
    for header in sorted((root / PACKAGE).rglob("*.pxd")):
        path = header.relative_to(root)
        stubs |= {folder / package / "__init__.pyi": "" for package in path.parents}
        stub = Stub(root, path, templates)
        stubs[folder / path.with_suffix(".pyi")] = stub.text()
        extended |= stub.extended
    for stale in set(folder.rglob("*.pyi")) - set(stubs):
        stale.unlink()
    for path, text in stubs.items():
        if not path.exists() or path.read_text("utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
    return extended


def statements(node: Nodes.Node | None) -> Iterator[Nodes.Node]:
    """Those of a block, without their decorators."""
    if isinstance(node, Nodes.StatListNode):
        for child in node.stats:
            yield from statements(child)
    elif node is not None and not isinstance(node, Nodes.PassStatNode):
        yield node


def name_of(declarator: Nodes.Node) -> str:
    return declarator.name if hasattr(declarator, "name") else name_of(declarator.base)


def function_in(declarator: Nodes.Node) -> Nodes.Node | None:
    """The function that this declares. A pointer to a function is none."""
    if isinstance(declarator, Nodes.CFuncDeclaratorNode):
        return None if isinstance(declarator.base, Nodes.CPtrDeclaratorNode) else declarator
    return function_in(declarator.base) if hasattr(declarator, "base") else None


def block(head: str, lines: Sequence[str]) -> list[str]:
    return [head, *(f"    {line}" for line in lines or ["..."])]


class Stub:
    """One header, as mypy should see it."""

    def __init__(self, root: Path, header: Path, templates: str) -> None:
        self.root, self.header, self.templates = root, header, templates
        self.module = ".".join(header.with_suffix("").parts)
        self.extended: set[str] = set()  # the classes that have inline methods
        self.type_variables: set[str] = set()
        self.iterator = ""  # what `iterator` means in the current C++ class

    def text(self) -> str:
        lines = self.declarations(self.parse().body, is_extern=False)
        variables = [f'{name} = typing.TypeVar("{name}")' for name in sorted(self.type_variables)]
        return "\n".join([PRELUDE.format(header=self.header.as_posix()), *variables, *lines, ""])

    def parse(self) -> Nodes.Node:
        Errors.init_thread()
        source = (self.root / self.header).read_text("utf-8")
        try:
            return parse_from_strings(self.module, source, level="module_pxd")
        except Errors.CompileError as error:
            raise self.error(error.position[1], error.message_only) from None

    def error(self, line: int, cause: str) -> CompileError:
        return CompileError([f"{self.header}:{line}: error: {cause}"])

    def unsupported(self, node: Nodes.Node) -> CompileError:
        return self.error(node.pos[1], f"{Path(__file__).name} knows no {type(node).__name__}")

    # Declarations

    def declarations(self, body: Nodes.Node, is_extern: bool) -> list[str]:
        return [line for node in statements(body) for line in self.declaration(node, is_extern)]

    def declaration(self, node: Nodes.Node, is_extern: bool) -> list[str]:
        match node:
            case Nodes.CImportStatNode() | Nodes.ExprStatNode():
                return []
            case Nodes.FromCImportStatNode():
                return self.cimport(node)
            case Nodes.CDefExternNode():
                return self.declarations(node.body, is_extern=True)
            case Nodes.CTypeDefNode():
                meaning = self.type_of(node.base_type, node.declarator, points_to_many=True)
                return [f"{name_of(node.declarator)}: typing.TypeAlias = {meaning}"]
            case Nodes.CEnumDefNode():
                members = [f"{item.name}: int" for item in node.items]
                return block(f"class {node.name}:", members) if node.name else members
            case Nodes.CppClassNode():
                return self.cpp_class(node)
            case Nodes.CStructOrUnionDefNode():
                fields = [line for field in node.attributes or () for line in self.extern(field)]
                return ["@dataclasses.dataclass", *block(f"class {node.name}:", fields)]
            case Nodes.CClassDefNode():
                return self.extension_class(node)
            case Nodes.CFuncDefNode():
                return [self.function(node.base_type, node.declarator)]
            case Nodes.CVarDefNode() if is_extern:
                return self.extern(node)
            case Nodes.CVarDefNode():
                return [self.passed_on(name_of(each)) for each in node.declarators]
        raise self.unsupported(node)

    def passed_on(self, name: str) -> str:
        return f"from {self.module} import {name} as {name}"

    def cimport(self, node: Nodes.Node) -> list[str]:
        names = [(name, alias or name) for _, name, alias in node.imported_names]
        if node.module_name == "libc.stdint":
            return [f"{alias}: typing.TypeAlias = int" for _, alias in names]
        if node.module_name.partition(".")[0] != PACKAGE:
            return []  # for the bodies of inline functions
        listed = ", ".join(name if name == alias else f"{name} as {alias}" for name, alias in names)
        return [f"from cython.cimports.{node.module_name} import {listed}"]

    def extern(self, node: Nodes.Node) -> list[str]:
        """Fields, constants and functions that no `.py` file defines."""
        lines = []
        for declarator in node.declarators:
            name, function = name_of(declarator), function_in(declarator)
            if function is None:
                is_number = self.base_type(node.base_type).islower()
                lines.append(f"{name}: {self.type_of(node.base_type, declarator, is_number)}")
            elif f"def {name}(" in self.templates:
                lines.append(f"from cython.c import {name} as {name}")
            else:
                lines.append(self.function(node.base_type, declarator))
        return lines

    def extension_class(self, node: Nodes.Node) -> list[str]:
        """The class of the `.py` file, and a class that holds the header's inline methods."""
        if node.body is None:
            return []  # a forward declaration
        name = node.class_name
        inline = [each for each in statements(node.body) if isinstance(each, Nodes.CFuncDefNode)]
        if not inline:
            return [self.passed_on(name)]
        self.extended.add(f"{self.module}.{name}")
        methods = [self.function(each.base_type, each.declarator) for each in inline]
        return [self.passed_on(name), *block(f"class {name}{INLINE}:", methods)]

    def cpp_class(self, node: Nodes.Node) -> list[str]:
        parameters = [name for name, _ in node.templates or ()]
        self.type_variables.update(parameters)
        self.iterator = f"cython.c.CArray[{parameters[0]}]" if parameters else ""
        members = [each for each in node.attributes if isinstance(each, Nodes.CVarDefNode)]
        lines = []
        for name, group in groupby(members, lambda each: name_of(each.declarators[0])):
            forms = [line for each in group for line in self.cpp_member(name, each)]
            is_overloaded = len(forms) > 1 and name != "operator[]"
            for form in forms:
                lines += ["@typing.overload", form] if is_overloaded else [form]
            if name == "begin" and parameters:
                lines.append(f"def __iter__(self) -> typing.Iterator[{parameters[0]}]: ...")
        self.iterator = ""
        generic = f"(typing.Generic[{', '.join(parameters)}])" if parameters else ""
        return block(f"class {node.name}{generic}:", lines)

    def cpp_member(self, name: str, node: Nodes.Node) -> list[str]:
        if function_in(node.declarators[0]) is None:
            return self.extern(node)
        if name == "operator[]":
            item = self.type_of(node.base_type, node.declarators[0])
            return [
                f"def __getitem__(self, index: int) -> {item}: ...",
                f"def __setitem__(self, index: int, value: {item}) -> None: ...",
            ]
        if not name.isidentifier() or getattr(node.base_type, "name", "") is None:
            return []  # another operator, or a constructor
        return [self.function(node.base_type, node.declarators[0], "self")]

    def function(self, base: Nodes.Node, declarator: Nodes.Node, *first: str) -> str:
        function = function_in(declarator)
        if isinstance(function.base, Nodes.CArrayDeclaratorNode):  # `name[T]` is a template
            listed = getattr(function.base.dimension, "args", [function.base.dimension])
            self.type_variables.update(each.name for each in listed)
        parameters = [*first, *(self.parameter(*each) for each in enumerate(function.args))]
        if function.has_varargs:
            parameters.append("*arguments: object")
        result = self.type_of(base, declarator, points_to_many=bool(self.iterator))
        return f"def {name_of(declarator)}({', '.join(parameters)}) -> {result}: ..."

    def parameter(self, position: int, node: Nodes.Node) -> str:
        if getattr(node.base_type, "is_self_arg", False) or self.is_bare_self(node):
            return "self"
        name = name_of(node.declarator) or f"_{position}"
        default = "" if node.default is None else " = ..."
        return f"{name}: {self.type_of(node.base_type, node.declarator)}{default}"

    @staticmethod
    def is_bare_self(node: Nodes.Node) -> bool:
        return getattr(node.base_type, "name", "") == "self" and not name_of(node.declarator)

    # Types

    def type_of(
        self, base: Nodes.Node, declarator: Nodes.Node, points_to_many: bool = False
    ) -> str:
        """Of a variable, or of a function's result."""
        found = self.base_type(base)
        while not isinstance(declarator, Nodes.CNameDeclaratorNode):
            if isinstance(declarator, Nodes.CArrayDeclaratorNode):
                found = f"cython.c.CArray[{found}]"
            elif isinstance(declarator, Nodes.CFuncDeclaratorNode):
                return found if function_in(declarator) else self.callback(declarator, found)
            elif isinstance(declarator, Nodes.CPtrDeclaratorNode):
                found = self.pointer(base, found, points_to_many)
            declarator = declarator.base
        return found

    @staticmethod
    def pointer(base: Nodes.Node, target: str, points_to_many: bool) -> str:
        if target == "None":
            return "object"
        if getattr(getattr(base, "base_type", base), "name", "") == "char":
            return "bytes"
        return f"cython.c.CArray[{target}]" if points_to_many else target

    def callback(self, function: Nodes.Node, result: str) -> str:
        listed = ", ".join(self.type_of(each.base_type, each.declarator) for each in function.args)
        return f"collections.abc.Callable[[{listed}], {result}] | None"

    def base_type(self, node: Nodes.Node) -> str:
        match node:
            case Nodes.CSimpleBaseTypeNode() if node.is_basic_c_type:
                return TYPES.get(node.name, "int")
            case Nodes.CSimpleBaseTypeNode():
                return self.named(node.name or "object")
            case ExprNodes.NameNode():
                return self.named(node.name)
            case Nodes.CComplexBaseTypeNode():
                return self.type_of(node.base_type, node.declarator)
            case Nodes.CTupleBaseTypeNode():
                return f"tuple[{', '.join(map(self.base_type, node.components))}]"
            case Nodes.TemplatedTypeNode():
                return self.subscripted(node.base_type_node, node.positional_args)
            case ExprNodes.IndexNode():
                return self.subscripted(node.base, getattr(node.index, "args", [node.index]))
            case _ if hasattr(node, "is_const"):
                return self.base_type(node.base_type)
        raise self.unsupported(node)

    def subscripted(self, base: Nodes.Node, arguments: list[Nodes.Node]) -> str:
        """A template's instance, or an array of a constant length."""
        outer, first = self.base_type(base), arguments[0]
        name = getattr(first, "name", None)
        if isinstance(first, (ExprNodes.IntNode, ExprNodes.BinopNode)) or self.is_constant(name):
            return f"cython.c.CArray[{outer}]"
        return f"{outer.partition('[')[0]}[{', '.join(map(self.base_type, arguments))}]"

    def is_constant(self, name: str | None) -> bool:
        return bool(name) and name.isupper() and name not in self.type_variables

    def named(self, name: str) -> str:
        return self.iterator if name == "iterator" else TYPES.get(name, name)
