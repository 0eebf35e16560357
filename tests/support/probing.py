"""Compiles the probes and `seams.py` against the engine's headers, and reads what they show."""

import functools
import hashlib
import importlib.util
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from pathlib import Path

import fzn_hcsp
from fzn_hcsp.formats.flatzinc.reader import read_flatzinc
from fzn_hcsp.model.settings import Settings

INFINITY = 1 << 62
ROOT = Path(__file__).parents[2]


def probe_module():
    return _compiled("probe")


def lp_probe_module():
    return _compiled("lp_probe")


def seams_module():
    return _compiled("seams", legacy_implicit_noexcept=True)  # as the package's propagators are


@functools.cache
def _compiled(name, **directives):
    source = Path(__file__).with_name(f"{name}.py")
    inputs = [source, *sorted((ROOT / "fzn_hcsp").rglob("*.pxd"))]
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, inputs)) + fzn_hcsp.__file__.encode())
    folder = ROOT / "build" / "probe" / digest.hexdigest()[:16]
    library = folder / f"{name}{sysconfig.get_config_var('EXT_SUFFIX')}"
    if not library.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            _compile(source, directives, Path(scratch))
            Path(scratch, library.name).replace(library)
    spec = importlib.util.spec_from_file_location(name, library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _compile(source, directives, folder):
    (folder / source.name).write_bytes(source.read_bytes())
    directives = {"infer_types": True, "cdivision": True, **directives}
    script = (
        "import sys, setuptools, Cython.Build as cython\n"
        f"probe = setuptools.Extension({source.stem!r}, [{source.name!r}], language='c++',"
        " extra_compile_args=['-std=c++17', '-O0', '-g0', '-w'])\n"
        "built = cython.cythonize([probe], include_path=sys.argv[1:],"
        f" compiler_directives={directives})\n"
        "setuptools.setup(ext_modules=built, py_modules=[], script_args=['build_ext', '-i'])\n"
    )
    subprocess.run([sys.executable, "-c", script, str(ROOT)], cwd=folder, check=True)


def open_probe(problem, extend=None, **settings):
    model = read_flatzinc(problem.text.encode(), print)
    return probe_module().Probe(model, Settings(**settings), extend)


def signed_value(point, var):
    """`point` has a value for each engine variable."""
    return -point[var >> 1] if var & 1 else point[var >> 1]


def in_any(point, ranges):
    return any(lo <= signed_value(point, var) <= hi for var, lo, hi in ranges)


class Points:
    """Values for the engine's variables. A subset of them is an integer, with a bit for each."""

    def __init__(self, points):
        self.all = (1 << len(points)) - 1
        self.having = defaultdict(lambda: defaultdict(int))  # by variable and value
        for index, point in enumerate(points):
            for number, value in enumerate(point):
                self.having[number][value] |= 1 << index

    def in_any(self, ranges):
        found = 0
        for var, lo, hi in ranges:
            for value, subset in self.having[var >> 1].items():
                if lo <= (-value if var & 1 else value) <= hi:
                    found |= subset
        return found


def satisfies(point, disjuncts):
    """Whether a learned constraint holds, given as `Probe.analyse` describes it."""
    return any(is_true(point, disjunct) for disjunct in disjuncts)


def is_true(point, disjunct):
    if disjunct[0] == "not":
        return not is_true(point, disjunct[1])
    kind, pairs, numbers = disjunct
    if kind == "range":
        return numbers[0] <= signed_value(point, pairs[0][0]) <= numbers[1]
    if kind == "interval":
        low, high = (signed_value(point, var) + offset for var, offset in pairs)
        return low <= high and (low < numbers[0] or high > numbers[1])
    total = sum(coefficient * signed_value(point, var) for var, coefficient in pairs)
    return total <= numbers[0] if kind == "linear" else total % 2 == numbers[0]


def ranges_of(disjuncts):
    return [(pairs[0][0], *ends) for kind, pairs, ends in disjuncts if kind == "range"]


def in_model(probe, point):
    return tuple(signed_value(point, var) + offset for var, offset in probe.views)


def in_engine(probe, values):
    """The other way, for a model whose constraints need no variables of their own."""
    point = [0] * len(probe.variables())
    for (var, offset), value in zip(probe.views, values, strict=True):
        point[var >> 1] = offset - value if var & 1 else value - offset
    return point


def model_domains(probe):
    return [[value + offset for value in probe.values(var)] for var, offset in probe.views]


def decide_on(probe, variable, lo, hi, inside=True):
    """A decision in the model's terms."""
    var, offset = probe.views[variable.index]
    probe.decide(var, lo - offset, hi - offset, inside)


def engine_solutions(probe):
    """By plain depth-first search, so with no use of any explanation."""
    if not probe.propagate():
        return []
    free = [var for var in probe.variables() if probe.size(var) > 1]
    if not free:
        return [tuple(probe.bounds(var)[0] for var in probe.variables())]
    var, level, found = min(free, key=probe.size), probe.level(), []
    for value in probe.values(var):
        probe.decide(var, value, value)
        found += engine_solutions(probe)
        probe.backtrack(level)
    return found


def decide_at_random(probe, rng):
    """Any kind of literal, on a free variable. False if there is none."""
    free = [var ^ rng.randint(0, 1) for var in probe.variables() if probe.size(var) > 1]
    if not free:
        return False
    var = rng.choice(free)
    values = probe.values(var)
    first = rng.randrange(len(values) - 1)
    last = rng.choice((first, rng.randint(first, len(values) - 2)))
    probe.decide(var, values[first], values[last], rng.random() < 0.4)
    return True
