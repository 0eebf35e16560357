"""Run as `starving.py CASE FOLDER MEGABYTES...`: tries a case with that much room, each in turn.

Prints a line of JSON for each: where memory ran out, and how many megabytes stayed in use.
"""

import ctypes
import gc
import json
import resource
import sys
import traceback
from functools import partial
from pathlib import Path

import fzn_hcsp as hcsp


def permutations(size):
    """Few variables, but two clauses for each pair of them."""
    model = hcsp.Model()
    forward, backward = ([model.int_var(0, size - 1) for _ in range(size)] for _ in range(2))
    model.add(hcsp.inverse(forward, backward))
    return model, forward


def from_text(folder, text):
    path = Path(folder, "model.fzn")
    path.write_text(text)
    return partial(hcsp.Model.from_flatzinc, path)


def unnamed(folder, count):
    return from_text(folder, f"array [1..{count}] of var 0..1: x; solve satisfy;")


def reading(folder):
    return unnamed(folder, 9_000_000)


def restating(folder):
    """The reader calls interpreted rules, which call the reader."""
    values = list(range(1, 3001))
    text = f"array [1..3000] of var 1..3000: x; constraint value_precede_chain_int({values}, x);"
    return from_text(folder, text + "solve satisfy;")


def building(folder):
    model = unnamed(folder, 2_000_000)()
    return lambda: hcsp.Solver(model).solve()


def loading(folder):
    return hcsp.Solver(permutations(1500)[0]).solve


def posting(folder):
    """Many small propagators, so the allocation that fails may be Python's own."""
    lines = (f"constraint int_times(x[{i}], x[{i + 1}], x[{i + 2}]);" for i in range(1, 60_000))
    text = f"array [1..60001] of var -9..9: x; {''.join(lines)} solve satisfy;"
    return hcsp.Solver(from_text(folder, text)()).solve


def searching(folder):
    """Each decision takes a value from all the other variables, and the trail holds it all."""
    model = hcsp.Model()
    items = [model.int_var(0, 4000) for _ in range(3000)]
    model.add(hcsp.all_different(items))
    return hcsp.Solver(model).solve


def explaining(folder):
    model, forward = permutations(1500)
    model.add(forward[0] == forward[1])
    return hcsp.Solver(model).explain


def stepping(folder):
    model, forward = permutations(1500)
    model.add(forward[0] == forward[1])
    return hcsp.Solver(model).explain_steps


def cutting(folder):
    """The parts of a model that an explanation copies share no arguments."""
    lines = "constraint array_bool_or(x, true);\n" * 200
    array = f"array [1..20000] of var bool: x = [{', '.join('p' * 20_000)}];"
    text = f"var bool: p; {array}\n{lines} solve satisfy;"
    return hcsp.Solver(from_text(folder, text)()).explain_steps


class MallocInfo(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped f g used i j".split()]


def megabytes_in_use():
    gc.collect()
    ask = ctypes.CDLL(None).mallinfo2
    ask.restype = MallocInfo
    return (ask().mapped + ask().used) / 2**20


def small_optimum():
    model, forward = permutations(4)
    model.maximize(forward[0] + 2 * forward[1])
    return hcsp.Solver(model).solve().objective


def depth_left():
    try:
        return 1 + depth_left()
    except RecursionError:
        return 0


def attempt(work, megabytes):
    """The functions that were running when memory ran out."""
    size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    most = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (size + (megabytes << 20), most))
    try:
        work()
    except MemoryError as error:
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        return [frame.f_code.co_name for frame, _ in traceback.walk_tb(error.__traceback__)]
    return []


def main(case, folder, *rooms):
    work = globals()[case](folder)
    small_optimum()
    depth, hook = depth_left(), sys.excepthook
    for megabytes in map(int, rooms):
        before = megabytes_in_use()
        stack = attempt(work, megabytes)
        assert (small_optimum(), depth_left(), sys.excepthook) == (8, depth, hook)
        print(json.dumps({"stack": stack, "kept": megabytes_in_use() - before}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
