"""The inputs that fuzzing starts from: all are accepted, and together they use each language."""

import gzip
import json
import random
from pathlib import Path

from fuzz_targets import PROOF_MARK

from fzn_hcsp.flat_solver import FlatSolver
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.formats.flatzinc.rewriting import rules
from fzn_hcsp.model.settings import Settings
from fzn_hcsp.proof.logging.writer import ProofWriter
from support import generators
from support.oracle import BUILTINS
from support.problem import Var

SAMPLES = Path(__file__).with_name("samples")
DECLARATIONS = """var 0..3: x :: output_var; var {1, 2, 4}: y; var bool: p; var bool: q;
var set of 1..3: s :: output_var; var set of {0, 2}: t;"""
ARGUMENTS = {  # of a restated constraint, by parameter
    "int": ["2", "1"],
    "bool": ["true", "false"],
    "set": ["1..2", "{1, 3}"],
    "var int": ["x", "y"],
    "var bool": ["p", "q"],
    "var set": ["s", "t"],
}


def flatzinc_seeds():
    problems = [problem.text for problem in _problems()]
    restated = [*rules.PLAIN, *(f"{name}_reif" for name in rules.REIFIABLE)]
    return _with_samples("fzn", problems + [_restated(name) for name in restated])


def json_seeds():
    return _with_samples("json", [json.dumps(_document(problem)) for problem in _problems()])


def drcp_seeds():
    pairs = [(problem.text.encode(), _proof_of(problem.text)) for problem in _problems("minimize")]
    proved = [(text, proof) for text, proof in pairs if proof is not None]
    text, proof = max(proved, key=lambda pair: len(pair[1]))
    forms = [(text, form) for form in _other_forms(proof.decode())]
    return [PROOF_MARK.join(pair) for pair in proved + forms]


def smtlib_seeds():
    return _with_samples("smt2", [])


SEEDS = {"flatzinc": flatzinc_seeds, "json": json_seeds, "drcp": drcp_seeds, "smtlib": smtlib_seeds}


def _with_samples(suffix, texts):
    samples = [path.read_text("utf-8") for path in sorted(SAMPLES.glob(f"*.{suffix}"))]
    return [text.encode() for text in samples + texts] + _other_forms(samples[0])


def _other_forms(text):
    windows = text.replace("\n", "\r\n").encode("utf-8-sig")
    return [windows, text.encode("utf-16"), gzip.compress(text.encode(), mtime=0)]


def _problems(goal=None):
    rng = random.Random(0)
    problems = [generators.single_constraint(name, rng) for name in BUILTINS]
    for numbers in (generators.SmallValues, generators.HugeValues):
        problems += [generators.mixed_problem(rng, numbers) for _ in range(12)]
    for problem in problems:
        generators.add_random_search(rng, problem)
        if problem.variables and (goal or rng.random() < 0.3):
            problem.goal = goal or rng.choice(["minimize", "maximize"])
            problem.objective = rng.choice(problem.variables)
    return problems


def _restated(name):
    arguments = []
    for position, parameter in enumerate(rules.rule_for(name).parameters):
        choices = ARGUMENTS[parameter.removesuffix("[]")]
        is_array = parameter.endswith("[]")
        arguments.append(f"[{', '.join(choices)}]" if is_array else choices[position % 2])
    if "2d" in name:  # the indices must span the array
        arguments[:3] = "x", "1", f"[{', '.join(choices * 2)}]"
    return f"{DECLARATIONS}\nconstraint {name}({', '.join(arguments)});\nsolve satisfy;\n"


def _document(problem):
    variables = {
        x.name: {"type": "bool"} if x.is_bool else {"type": "int", "domain": _ranges(x.domain)}
        for x in problem.variables
    }
    constraints = [
        {"id": constraint.name.partition("/")[0], "args": _term(list(constraint.arguments))}
        for constraint in problem.constraints
    ]
    objective = {"objective": problem.objective.name} if problem.objective else {}
    solve = {"method": problem.goal, **objective}
    return {"variables": variables, "constraints": constraints, "output": [], "solve": solve}


def _term(argument):
    if isinstance(argument, list):
        return [_term(item) for item in argument]
    if isinstance(argument, frozenset):
        return {"set": _ranges(argument)}
    return argument.name if isinstance(argument, Var) else argument


def _ranges(values):
    return [[value, value] for value in sorted(values)]


def _proof_of(text):
    """None if there is nothing to prove."""
    names, blocks = {}, []
    model = read_flatzinc(text.encode(), print, names)
    solver = FlatSolver(model, Settings(), ProofWriter(names, blocks.append))
    while solver.next_solution() is not None:
        pass
    return b"".join(blocks) if solver.conclude_proof() else None
