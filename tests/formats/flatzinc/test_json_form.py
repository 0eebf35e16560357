"""The JSON form means what the same FlatZinc does, and its errors point into the JSON."""

import copy
import json
import random

import pytest
from listing import printed

from fzn_hcsp.formats.flatzinc.json_form import read_json
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.errors import InputError, InternalError
from fzn_hcsp.model.semantics import check_solution, solution_of

TEXT = """
var {1, 2, 5}: x :: output_var; var 0..3: y; var bool: p; var set of {1, 2, 5}: s :: output_var;
var 1..9: z :: output_var = y; var bool: q :: output_var = true;
array [1..2] of var int: xs :: output_array([1..2]) = [4, y];
array [1..2] of var bool: ps :: output_array([1..2]) = [p, false];
array [1..0] of var bool: none :: output_array([1..0]) = [];
constraint int_lin_le([1, -1], [x, y], 2);
constraint set_in_reif(y, {0, 2, 3}, p);
constraint array_set_element(y, [{1}, 1..2, {1, 5}], s);
constraint bool_clause([q], none);
solve :: int_search([x, y], input_order, indomain_max, complete) :: restart_geometric(1.5, 9)
    satisfy;"""
DOCUMENT = {
    "variables": {
        "z": {"type": "int", "domain": [[1, 9]], "rhs": "y"},
        "x": {"type": "int", "domain": [[1, 2], [5, 5]]},
        "y": {"type": "int", "domain": [[0, 3]], "introduced": True, "defined": True},
        "p": {"type": "bool", "ann": [{"id": "mzn_path", "args": [{"string": 'é"\n\\'}]}]},
        "s": {"type": "set of int", "domain": [[1, 2], [5, 5]]},
        "q": {"type": "bool", "domain": [[True, True]]},
    },
    "arrays": {
        "xs": {"a": [4, "y"]},
        "ps": {"a": ["p", False]},
        "none": {"a": []},
        "weights": {"a": [1, -1]},
        "sets": {"a": [{"set": [[1, 1]]}, {"set": [[1, 2]]}, {"set": [[1, 1], [5, 5]]}]},
    },
    "constraints": [
        {"id": "int_lin_le", "args": ["weights", ["x", "y"], 2], "ann": ["ctx_pos"]},
        {"id": "set_in_reif", "args": ["y", {"set": [[0, 0], [2, 3]]}, "p"], "defines": "p"},
        {"id": "array_set_element", "args": ["y", "sets", "s"]},
        {"id": "bool_clause", "args": [["q"], "none"]},
    ],
    "output": ["x", "s", "z", "q", "xs", "ps", "none"],
    "solve": {
        "method": "satisfy",
        "ann": [
            {"id": "int_search", "args": [["x", "y"], "input_order", "indomain_max", "complete"]},
            {"id": "restart_geometric", "args": [1.5, 9]},
        ],
    },
    "version": "1.0",
}
SKELETON = """{"variables": {"x": {"type": "int", "domain": [[1, 3]]}VARIABLE},
"output": ["x"], "solve": {"method": "maximize", "objective": "x"},
"constraints": [
CONSTRAINT]}"""


def read(text):
    return read_json(text, pytest.fail, None, "a test")


def skeleton(variable="", constraint=""):
    return SKELETON.replace("VARIABLE", variable).replace("CONSTRAINT", constraint)


def lines_of(model):
    return [sorted(solution.splitlines()) for solution in printed(model)]


@pytest.mark.parametrize("layout", [{}, {"indent": 2, "sort_keys": True}])
def test_the_two_forms_agree(layout):
    expected = lines_of(read_flatzinc(TEXT.encode(), pytest.fail))
    assert len(expected) == 7
    assert lines_of(read(json.dumps(DOCUMENT, **layout))) == expected


def test_a_wide_domain_with_a_hole_is_not_enumerated():
    text = skeleton().replace("[[1, 3]]", f"[[{-(2**59)}, -1], [1, {2**59}]]")
    check_solution(read(text), solution_of([2**59]))
    with pytest.raises(InternalError):
        check_solution(read(text), solution_of([0]))


def test_the_model_has_the_lines_of_the_json():
    model = read(skeleton(constraint='{"id": "set_in", "args": ["x", {"set": [[2, 2]]}]}'))
    with pytest.raises(InternalError, match="line 4"):
        check_solution(model, solution_of([1]))
    with pytest.raises(InputError, match="finite type") as caught:
        read(skeleton(',\n\n\n\n"s": {"type": "set of int"}'))
    assert caught.value.line == 5


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        ('{"id": "int_le", "args": ["x", "y"]}', "in constraints[0]: unknown name 'y'"),
        ('{"id": "chuffed_dag", "args": []}', "private to Chuffed"),
        ('{"id": "int_le", "args": ["x", "1); solve"]}', "is not an identifier"),
        ('{"id": "bool_eq", "args": ["true", true]}', '"true" is not an identifier'),
        ('{"id": "int_le", "args": ["x", null]}', "expected a name"),
        ('{"id": "int_le", "args": ["x", NaN]}', "a finite number"),
        ('{"id": "int_le"}', '"args" must be an array'),
        ('{"id": "set_in", "args": ["x", {"set": [1, 2]}]}', "a range must be two integers"),
        ('{"id": "set_in", "args": ["x", {"set": [[1.0, 2]]}]}', "not set of float"),
        ('{"id": "int_le", "args": ["x" 1]}', "syntax error at column 31"),
        ("3", "the item must be an object"),
        ("{} {}", "expected ','"),
        ("{},", "syntax error"),
        pytest.param('{"id": "a", "args": [' + "9" * 5000 + "]}", "out of range", id="digits"),
        pytest.param('{"id": "a", "args": ' + "[" * 200 + "]" * 200 + "}", "nest more", id="deep"),
        pytest.param("[" * 100_000, "nest more than 100 deep", id="deeper"),
    ],
)
def test_a_bad_constraint_is_located(constraint, cause):
    with pytest.raises(InputError) as caught:
        read(skeleton(constraint=constraint))
    assert caught.value.line == 4
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"n": 3}', 'not FlatZinc: it has no "solve"'),
        (skeleton() + "}", "expected the end of the file"),
        (skeleton(', "x": {"type": "int"}'), "in variables[\"x\"]: 'x' is declared twice"),
        (skeleton(', "f": {"type": "float"}'), "a test cannot handle a model with floats"),
        (skeleton(', "f": {"type": "string"}'), 'unknown type "string"'),
        (skeleton().replace('["x"]', '["y"]'), 'in output[0]: unknown name "y"'),
        (skeleton().replace('"objective"', '"goal"'), 'needs an "objective"'),
        (skeleton().replace('"output"', '"solve": {}, "output"'), '"solve" is given twice'),
        (skeleton().replace('"output"', '"version": "2.0", "output"'), "only version 1"),
    ],
)
def test_a_bad_document(text, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in caught.value.cause


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def test_a_damaged_document_is_read_or_refused_in_one_line():
    rng = random.Random(0)
    refusals = []
    for _ in range(400):
        document = copy.deepcopy(DOCUMENT)
        (node, key), (donor, place) = rng.sample(list(slots(document)), 2)
        node[key] = rng.choice([copy.deepcopy(donor[place]), None, {}, [], "\n", 1e300, -1])
        try:
            read_json(json.dumps(document), lambda _: None, None)
        except InputError as error:
            refusals.append(error.cause)
    assert 100 < len(refusals) < 400
    assert all(cause.isprintable() for cause in refusals)
