"""The table of the constraints that FlatZinc may call: the builtins, then `model.registry`."""

import cython
from cython.cimports.fzn_hcsp.formats.flatzinc.symbol_table import SymbolTable
from cython.cimports.fzn_hcsp.formats.flatzinc.types import MAX_ARITY, Builtin, Kind, Type
from cython.cimports.fzn_hcsp.model.types import Mode, Relation
from cython.cimports.fzn_hcsp.native import i32, vector

from fzn_hcsp.model.errors import InputError, InternalError
from fzn_hcsp.model.registry import numbered_globals

# The forms that a row stands for. A control is one more argument, a `var bool`, at the end.
PLAIN = 0  # p(...)
REIFIABLE = 1  # also p_reif(..., control) and p_imp(..., control)
CONNECTIVE = 2  # also p(..., control), which means p_reif

BUILTINS = (
    ("int_eq", "var int, var int", Relation.EQ, REIFIABLE),
    ("int_ne", "var int, var int", Relation.NE, REIFIABLE),
    ("int_le", "var int, var int", Relation.LE, REIFIABLE),
    ("int_lt", "var int, var int", Relation.LT, REIFIABLE),
    ("int_lin_eq", "int[], var int[], int", Relation.LIN_EQ, REIFIABLE),
    ("int_lin_ne", "int[], var int[], int", Relation.LIN_NE, REIFIABLE),
    ("int_lin_le", "int[], var int[], int", Relation.LIN_LE, REIFIABLE),
    ("int_plus", "var int, var int, var int", Relation.PLUS, PLAIN),
    ("int_times", "var int, var int, var int", Relation.TIMES, PLAIN),
    ("int_div", "var int, var int, var int", Relation.DIV, PLAIN),
    ("int_mod", "var int, var int, var int", Relation.MOD, PLAIN),
    ("int_pow", "var int, var int, var int", Relation.POW, PLAIN),
    ("int_pow_fixed", "var int, int, var int", Relation.POW, PLAIN),
    ("int_min", "var int, var int, var int", Relation.MIN, PLAIN),
    ("int_max", "var int, var int, var int", Relation.MAX, PLAIN),
    ("int_abs", "var int, var int", Relation.ABS, PLAIN),
    ("bool2int", "var bool, var int", Relation.EQ, PLAIN),
    ("bool_eq", "var bool, var bool", Relation.EQ, REIFIABLE),
    ("bool_ne", "var bool, var bool", Relation.NE, REIFIABLE),
    ("bool_not", "var bool, var bool", Relation.NE, REIFIABLE),
    ("bool_le", "var bool, var bool", Relation.LE, REIFIABLE),
    ("bool_lt", "var bool, var bool", Relation.LT, REIFIABLE),
    ("bool_and", "var bool, var bool", Relation.AND, CONNECTIVE),
    ("bool_or", "var bool, var bool", Relation.OR, CONNECTIVE),
    ("bool_xor", "var bool, var bool", Relation.NE, CONNECTIVE),
    ("bool_clause", "var bool[], var bool[]", Relation.CLAUSE, REIFIABLE),
    ("bool_lin_eq", "int[], var bool[], var int", Relation.LIN_EQ, REIFIABLE),
    ("bool_lin_ne", "int[], var bool[], var int", Relation.LIN_NE, REIFIABLE),
    ("bool_lin_le", "int[], var bool[], int", Relation.LIN_LE, REIFIABLE),
    ("array_bool_and", "var bool[]", Relation.ARRAY_AND, CONNECTIVE),
    ("array_bool_or", "var bool[]", Relation.ARRAY_OR, CONNECTIVE),
    ("array_bool_xor", "var bool[]", Relation.ARRAY_XOR, CONNECTIVE),
    ("array_bool_element", "var int, bool[], var bool", Relation.ELEMENT, PLAIN),
    ("array_int_element", "var int, int[], var int", Relation.ELEMENT, PLAIN),
    ("array_var_bool_element", "var int, var bool[], var bool", Relation.ELEMENT, PLAIN),
    ("array_var_int_element", "var int, var int[], var int", Relation.ELEMENT, PLAIN),
    ("array_int_minimum", "var int, var int[]", Relation.ARRAY_MIN, PLAIN),
    ("array_int_maximum", "var int, var int[]", Relation.ARRAY_MAX, PLAIN),
    ("set_in", "var int, set", Relation.SET_IN, REIFIABLE),
    ("hcsp_lin_le", "int[], var int[], int", Relation.LIN_LE, REIFIABLE),
    *[(row.flatzinc_name, row.signature, relation, PLAIN) for relation, row in numbered_globals()],
)
KINDS = {
    "bool": Kind.BOOLEAN,
    "int": Kind.INTEGER,
    "set": Kind.INTEGER_SET,
    "float": Kind.REAL,
    "float set": Kind.REAL_SET,
}


@cython.cfunc
@cython.exceptval(check=True)
def parse_type(text: str) -> Type:
    kind: i32 = KINDS[text.removeprefix("var ").removesuffix("[]")]
    return Type(kind, text.endswith("[]"), text.startswith("var "))


@cython.cclass
class Signatures:
    """Every form of every row, by name and arity."""

    names: SymbolTable
    builtins: vector[Builtin]
    first_overload: vector[i32]  # in `builtins`, by name; -1 for other names

    def __init__(self, names: SymbolTable) -> None:
        self.names = names
        for name, signature, relation, forms in BUILTINS:
            parameters = signature.split(", ")
            controlled = [*parameters, "var bool"]
            self.add(name, parameters, relation, Mode.IMPLIED, False)
            if forms != PLAIN:
                self.add(f"{name}_reif", controlled, relation, Mode.REIFIED, True)
                self.add(f"{name}_imp", controlled, relation, Mode.IMPLIED, True)
            if forms == CONNECTIVE:
                self.add(name, controlled, relation, Mode.REIFIED, True)

    def add(
        self, name: str, parameters: list[str], relation: i32, mode: i32, control: bool
    ) -> None:
        if len(parameters) > MAX_ARITY:
            raise InternalError(f"{name} has more than {MAX_ARITY} parameters")
        letters = name.encode("ascii")
        number = self.names.intern(letters, 0, len(letters))
        while self.first_overload.size() <= number:
            self.first_overload.push_back(-1)
        builtin = cython.declare(Builtin)
        builtin.next_overload = self.first_overload[number]
        builtin.arity = len(parameters)
        builtin.relation = relation
        builtin.mode = mode
        builtin.has_control = control
        for position in range(builtin.arity):
            builtin.parameters[position] = parse_type(parameters[position])
        self.first_overload[number] = self.builtins.size()
        self.builtins.push_back(builtin)

    def knows(self, name: i32) -> bool:
        return name < self.first_overload.size() and self.first_overload[name] >= 0

    def find(self, name: i32, arity: i32, line: i32) -> i32:
        """The place in `builtins` of a known name's overload."""
        overload: i32 = self.first_overload[name]
        while overload >= 0:
            if self.builtins[overload].arity == arity:
                return overload
            overload = self.builtins[overload].next_overload
        wanted = " or ".join(map(str, self.arities(name)))
        noun = "argument" if wanted == "1" else "arguments"
        raise InputError(line, f"{self.names.spelling(name)} takes {wanted} {noun}, not {arity}")

    def arities(self, name: i32) -> list[int]:
        found = []
        overload: i32 = self.first_overload[name]
        while overload >= 0:
            found.append(self.builtins[overload].arity)
            overload = self.builtins[overload].next_overload
        return sorted(found)
