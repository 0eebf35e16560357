"""Each global of MiniZinc's library, in each context, against a statement of its meaning."""

import os
import re
import shutil
from functools import cache
from itertools import chain

import pytest
from mzn_batches import faults_of
from mzn_cases import CONTEXTS, Array, Case, Draw, Global, Use
from mzn_functions import FUNCTIONS
from mzn_graphs import GRAPHS, LANGUAGES
from mzn_newer import NEWER
from mzn_resources import RESOURCES, take_turns
from mzn_sets import SETS
from mzn_values import CHANNELLING, COUNTING, LEXICOGRAPHIC, ORDERING, is_sequential

from support.commands import ROOT, run
from support.generators import seeded

pytestmark = pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")

FAMILIES = {
    "counting": COUNTING,
    "ordering": ORDERING,
    "lexicographic": LEXICOGRAPHIC,
    "channelling": CHANNELLING,
    "resources": RESOURCES,
    "graphs": GRAPHS,
    "languages": LANGUAGES,
    "functions": FUNCTIONS,
    "sets": SETS,
    "newer": NEWER,
}
# MiniZinc before 2.8.4 half-reifies clauses wrongly in a negated inequality, whatever the library.
FULL_REIFICATION = "--no-half-reifications"


@pytest.fixture
def environment(tmp_path):
    return os.environ | {"HOME": str(tmp_path)}


def minizinc(model, environment, *flags):
    command = ("minizinc", "--solver", ROOT / "solver.msc", "--input-from-stdin", *flags)
    return run(*command, input=model, env=environment)


def printed(model, environment, *flags):
    """The output of a run, which must give no warning."""
    result = minizinc(model, environment, *flags)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@cache
def version():
    found = re.search(r"version (\d+)\.(\d+)\.(\d+)", run("minizinc", "--version").stdout)
    return tuple(map(int, found.groups()))


def usable(family, environment):
    if family == "newer" and version() < (2, 10):
        pytest.skip("needs MiniZinc 2.10")
    if family == "languages":
        model = 'include "regular_regexp.mzn"; var 1..2: x; constraint regular([x], "1");'
        if "without built-in Gecode" in minizinc(model, environment).stderr:
            return [definition for definition in LANGUAGES if '"' not in definition.call]
    return FAMILIES[family]


def test_the_whole_library_loads_with_no_warning(environment):
    """MiniZinc 2.10 announces that other parameter names than its own will become an error."""
    flags = ["--warn-non-authoritative-names"] * (version() >= (2, 10))
    model = 'include "globals.mzn"; include "hcsp_explain.mzn"; var 1..1: x;'
    assert printed(model, environment, *flags).startswith("x = 1;")


@pytest.mark.parametrize("family", FAMILIES)
def test_all_solutions_in_every_context(family, environment):
    definitions = usable(family, environment)
    flags = [FULL_REIFICATION] * (family != "sets" and version() < (2, 8, 4))
    for rng in seeded(family, 1):
        uses = [Use(definition, rng) for definition in definitions * 2]
        cases = [Case(use, context) for use in uses for context in CONTEXTS if context != "counted"]
        faults = faults_of([case for case in cases if case.solutions], environment)
        counted = [Case(use, "counted") for use in uses[: len(definitions)]]
        faults += faults_of(counted, environment, *flags)
        impossible = [case for case in cases if not case.solutions]
        for case in rng.sample(impossible, min(1, len(impossible))):  # each needs a run of its own
            faults += faults_of([case], environment)
        assert not faults, "\n\n".join(faults)


def takes_optional_items(definition, rng):
    draw = Draw(rng).at_least(1)
    definition.arguments(draw)
    return any(variable.kind == "opt" for variable in draw.variables)


def with_absent_items(definition):
    """The same, with `<>` in place of one of the optional variables of each array."""

    def arguments(d):
        drawn = definition.arguments(d.at_least(2))
        for array in drawn:
            if (
                isinstance(array, Array)
                and len(array) > 1
                and getattr(array[0], "kind", 0) == "opt"
            ):
                array[d.rng.randrange(len(array))] = None
        return drawn

    return Global(definition.call, arguments, definition.meaning)


def test_an_item_that_is_written_as_absent(environment):
    """MiniZinc evaluates a call on such an item at once. Its own `circuit` does not allow one."""
    families = [FAMILIES[name] for name in FAMILIES if name != "newer" or version() >= (2, 10)]
    for rng in seeded("absent", 1):
        uses = [
            Use(with_absent_items(definition), rng)
            for definition in chain(*families)
            if takes_optional_items(definition, rng) and definition.call != "circuit"
        ]
        cases = [Case(use, context) for use in uses for context in ("plain", "reified")]
        faults = faults_of([case for case in cases if case.solutions], environment)
        assert not faults, "\n\n".join(faults)


def long_sequence(d):
    return Array([*range(1, 321), *(d.int(320, 324) for _ in range(3))])


def many_tasks(d):
    """Tasks of no duration pad out three that matter."""
    return [Array([*(d.int(0, 2) for _ in range(3)), *[pad] * 200]) for pad in (1, 0)]


def test_the_forms_that_long_arrays_take(environment):
    definitions = [
        Global("seq_precede_chain", lambda d: [long_sequence(d)], is_sequential),
        Global(
            "value_precede_chain([v | v in 2..323], {})",
            lambda d: [long_sequence(d)],
            lambda xs: is_sequential([x for x in xs if x <= 323]),
        ),
        Global("disjunctive", many_tasks, lambda s, d: take_turns(s, d, is_strict=False)),
    ]
    for rng in seeded("long", 1):
        cases = [Case(Use(definition, rng), "plain") for definition in definitions]
        assert not faults_of(cases, environment)


def count_negated(kind, first, second, environment, *flags):
    model = "".join(f"var {kind}: {name};" for name in "xyz")
    model += f"constraint not (bool2int({first}) + bool2int({second}) >= 2);"
    return printed(model, environment, "-a", *flags).count("-" * 10)


@pytest.mark.parametrize(
    ("kind", "first", "second", "count"),
    [
        ("0..1", "x < 1", "y < 1", 6),
        ("0..2", "x in {0, 2}", "y in {0, 2}", 15),
        ("set of 1..1", "x = y", "x subset z", 5),
        ("set of 1..1", "1 in x", "1 in y", 6),
    ],
)
def test_conditions_inside_a_negated_inequality(kind, first, second, count, environment):
    """MiniZinc before 2.8.4 drops the constraint if it finds `_imp` predicates for them."""
    assert count_negated(kind, first, second, environment) == count


def test_a_clause_inside_a_negated_inequality(environment):
    assert count_negated("bool", "x -> y", "z", environment, FULL_REIFICATION) == 5


@pytest.mark.parametrize(
    ("search", "first"),
    [
        ("set_search(s, input_order, indomain_min, complete)", "[1..2, {}]"),
        ("set_search(array2d(1..1, 1..2, s), input_order, indomain_max)", "[2..3, {}]"),
        ("set_search(reverse(s), input_order, outdomain_min)", "[2..3, {}]"),
        ("warm_start(s, [{3}, {1}])", "[3..3, 1..1]"),
    ],
)
def test_annotations_on_sets(search, first, environment):
    model = f"""array [1..2] of var set of 1..3: s;
        constraint card(s[1]) + card(s[2]) = 2;
        solve :: {search} satisfy; output [show(s)];"""
    assert printed(model, environment).splitlines()[0] == first


def test_searching_sets_of_an_enum(environment):
    model = """enum E = {A, B, C}; var set of E: s; constraint card(s) = 1;
        solve :: set_search([s], input_order, indomain_max, complete) satisfy;"""
    assert printed(model, environment).startswith("s = {C};")


def test_the_only_alternative_starts_with_its_span(environment):
    model = """include "alternative.mzn";
        var opt 0..2: s; var opt 0..2: t; var 0..2: d; var 0..2: e;
        constraint alternative(s, d, [t], [e]);"""
    assert printed(model, environment, "-a").count("-" * 10) == 3 + 3 * 3


def test_a_set_defined_by_itself(environment):
    model = "var set of 1..2: s; var set of 1..2: t; constraint s = s union t;"
    assert printed(model, environment, "-a").count("-" * 10) == 9
