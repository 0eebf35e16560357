"""`hcsp explain` on MiniZinc models. Gecode checks the steps, from the text that they cite."""

import os
import pty
import shutil
import signal
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from explaining import cited, explain, needs_minizinc, outcome

from support.commands import HCSP, ROOT, run
from support.generators import seeded

pytestmark = needs_minizinc

BENCHMARKS = ROOT / "minizinc-benchmarks" / "explanations"
PIGEONS = """array [1..14] of var 1..13: x;
constraint forall (i, j in 1..14 where i < j) (x[i] * x[i] != x[j] * x[j]);"""
APPENDIX_C = """include "disjunctive.mzn";
var 0..6: a; var 0..6: b; var 0..6: c; var 0..6: d;
constraint disjunctive([a, c], [3, 4]);
constraint disjunctive([b, d], [4, 5]);
constraint a + 3 <= b;
constraint c + 4 <= d;
"""


def check_with_gecode(folder, declarations, report):
    """No assignment meets the reasons of any step without its conclusion."""

    def fact(claim):
        runs = " union ".join(f"({lo}..{hi})" for lo, hi in claim["values"])
        return f"({claim['variable']} in {runs})"

    def constraint(c):
        loops = "".join(f"let {{ int: {i} = {value} }} in " for i, value in c["indices"].items())
        return f"({loops}{c['text']})"

    faults, derived = [], set()
    for number, step in enumerate(report["steps"], 1):
        assert {(claim["step"], claim["variable"]) for claim in step["uses"]} <= derived
        derived |= {(number, claim["variable"]) for claim in step["derives"]}
        reasons = [*map(constraint, step["constraints"]), *map(fact, step["uses"])]
        denial = [f"not {fact(claim)}" for claim in step["derives"]] or ["true"]
        faults.append(f"forall([{', '.join(reasons)}, exists([{', '.join(denial)}])])")
    assert not report["steps"][-1]["derives"]
    (folder / "check.mzn").write_text(f"{declarations}\nconstraint exists([{', '.join(faults)}]);")
    result = run("minizinc", "--solver", "gecode", "-G", "std", folder / "check.mzn")
    if "no solver with tag" in result.stderr:
        pytest.skip("needs Gecode")
    assert "=====UNSATISFIABLE=====" in result.stdout, result


def test_the_job_shop_of_appendix_c_takes_three_steps(tmp_path):
    report = explain(tmp_path, APPENDIX_C, "--json")
    assert len(report["steps"]) <= 3
    assert all(len(step["constraints"]) == 1 for step in report["steps"])
    check_with_gecode(tmp_path, APPENDIX_C.partition("constraint")[0], report)


RANDOM_DECLARATIONS = 'include "globals.mzn"; array [1..5] of var 1..5: x;\n'
RANDOM_RULES = [
    "{a} = {b}",
    "{a} != {k} /\\ abs({b} - {c}) > 1",
    "abs({b} - {c}) < {k} \\/ {a} = {k}",
    "{a} < {b} -> {c} > {k}",
    "all_different([{a}, {b}, {c}])",
    "{a} > {k} \\/ all_different([{a}, {b} + 1, {c}])",
    "not all_different([{a}, {b}, {c}])",
    "forall (i in 1..{k}) (x[i] != x[i + 1] /\\ x[i] + x[5] > 3)",
    "x[{a} + 1] >= {b}",
    "{a} div ({b} - 1) <= {c}",
    "cumulative([{a}, {b}, {c}], [2, {k}, 1], [1, 1, 2], 2)",
    "table([{a}, {b}], [|1, 2|2, 4|{k}, 3|5, 5|4, 1|])",
    "if {a} > {k} then {b} < 3 else {c} > 2 endif",
    "count(x, {k}) = 2",
]


def test_steps_of_random_models_follow_from_their_source_text(tmp_path):
    for rng in seeded("explained MiniZinc", 2):
        text = RANDOM_DECLARATIONS
        for rule in rng.choices(RANDOM_RULES, k=14):
            a, b, c = (f"x[{n}]" for n in rng.sample(range(1, 6), 3))
            text += f"constraint {rule.format(a=a, b=b, c=c, k=rng.randint(1, 4))};\n"
        mode = rng.choice(["none", "local", "global"])
        report = explain(tmp_path, text, "--json", "--minimize", mode)
        if report["status"] == "satisfiable":
            solved = run("minizinc", "--solver", "gecode", "-G", "std", tmp_path / "m.mzn")
            assert "----------" in solved.stdout
        else:
            check_with_gecode(tmp_path, RANDOM_DECLARATIONS, report)


def test_what_the_compiler_finds_false_is_blamed(tmp_path):
    text = "int: n; var 1..9: x;\nconstraint x > 1;\nconstraint forall (i in 1..n) (i < 3);"
    (step,) = explain(tmp_path, text, "-D", "n = 3", "--json", "--mus")["steps"]
    (constraint,) = step["constraints"]
    expected = {"name": None, "text": "i < 3", "file": "m.mzn", "line": 3, "indices": {"i": "3"}}
    assert constraint.items() >= expected.items() and constraint["instance"] == "3 < 3"


def test_a_declaration_that_the_compiler_finds_false_is_blamed(tmp_path):
    report = explain(tmp_path, "var 1..3: x; var 1..3: y;\nvar 7..9: t = x + y;", "--json", "--mus")
    assert cited(report) == {"var 7..9: t = x + y"}
    domains = [domain["text"] for domain in report["steps"][0]["domains"]]
    assert domains == ["x in 1..3", "y in 1..3", "t in 7..9"]


def test_a_conflict_is_minimal_and_spans_files_definitions_and_sets(tmp_path):
    (tmp_path / "rules.mzn").write_text(
        'constraint forall (i in 1..2) ((x[i] > 2) :: "big \\(i)");'
    )
    text = """include "rules.mzn"; array [1..3] of var 1..5: x; var set of E: s;
        enum E = {P, Q}; var int: total = x[1] * x[2];
        constraint x[3] = x[1] /\\ P in s;  % a comment; with "quotes"
        constraint P in s -> total < 6;
        output ["; \\(x)"];"""
    assert explain(tmp_path, text, "--mus").splitlines()[3:] == [
        "  m.mzn:1      var set of E: s",
        '  m.mzn:2      "definition of total": var int: total = x[1] * x[2]',
        "  m.mzn:3      P in s",
        "  m.mzn:4      P in s -> total < 6",
        "  rules.mzn:1  x[i] > 2",
        '                   with i = 1 "big 1": x[1] > 2',
        '                   with i = 2 "big 2": x[2] > 2',
    ]


def test_a_conflict_between_operations_on_sparse_sets(tmp_path):
    text = """array [1..3] of var set of {10, 500000}: s; var 1..2: i; var set of 1..2: fixed = {2};
        constraint card(s[1] intersect s[2]) = 2;
        constraint s[3] subset s[1];
        constraint not (10 in s[i]);"""
    report = explain(tmp_path, text, "--json", "--mus")
    assert cited(report) == {"card(s[1] intersect s[2]) = 2", "not (10 in s[i])"}


def test_a_constraint_that_cannot_be_switched_is_cited_with_a_note(tmp_path):
    text = """var 1..4: x; var 1..4: y;
        predicate below(var int: a, var int: b) = a < b;
        predicate below_reif(var int: a, var int: b, var bool: r) = abort("no reification");
        constraint below(x, y);
        constraint y < x;"""
    report = explain(tmp_path, text, "--json", "--mus")
    assert cited(report) == {"constraint below(x, y)", "y < x"}
    assert ["m.mzn:4," in note for note in report["notes"]] == [True]


@pytest.mark.parametrize(
    ("constraint", "count"),
    [
        ("all_different(x)", 6),
        ("alldifferent_except(x, {1})", 13),
        ("alldifferent_except_0([v - 1 | v in x])", 13),
        ("circuit(x)", 2),
        ("inverse(x, [x[2], x[1], x[3]])", 0),
        ("inverse(x, x)", 4),
        ("disjunctive(x, [1, 1, 1])", 6),
        ("disjunctive(x[1..2], [2, x[3]])", 7),
        ("subcircuit(x)", 6),
        ("cumulative(x, [1, 1, 1], [1, 1, 1], 2)", 24),
        ("regular(x, 2, 3, [|0, 2, 1|2, 2, 2|], 1, {2})", 13),
        ("table(x, [|1, 2, 3|3, 3, 1|4, 1, 1|])", 2),
    ],
)
def test_a_switched_global_holds_when_on_and_forbids_nothing_when_off(tmp_path, constraint, count):
    (tmp_path / "m.mzn").write_text(
        'include "globals.mzn"; include "hcsp_explain.mzn";'
        "predicate hcsp_note(var bool: x, string: fields) = true;"
        f"array [1..3] of var 1..3: x; var bool: on; constraint on -> {constraint};"
    )
    listed = run("minizinc", "--solver", ROOT / "solver.msc", "-a", tmp_path / "m.mzn").stdout
    assert (listed.count("on = true"), listed.count("on = false")) == (count, 27)


def test_a_global_inside_a_negated_inequality_keeps_its_meaning(tmp_path):
    text = """include "globals.mzn"; array [1..3] of var 1..3: x; var 0..1: y;
        constraint x[1] < x[2] /\\ x[2] < x[3];
        constraint not (all_different(x) + y >= 1);"""
    assert "has no solution" in explain(tmp_path, text, "--mus")


def test_an_optimum_is_explained_and_a_solution_is_reported(tmp_path):
    text = "var 0..9: x; var 0..9: y; constraint x < y; constraint y < 5;"
    report = explain(tmp_path, text + "solve maximize x + y;", "--json")
    assert (report["status"], report["objective"]) == ("optimal", 7)
    assert cited(report) == {"x < y", "y < 5", "solve maximize x + y", "objective > 7"}
    assert "has a solution" in explain(tmp_path, text)


def test_unbounded_variables_are_not_blamed_for_their_limits(tmp_path):
    text = "var int: x; var int: y; constraint x + y = 4; constraint x > 2; constraint y > 2;"
    report = explain(tmp_path, text, "--json", "--minimize", "none")
    assert cited(report) == {"x + y = 4", "x > 2", "y > 2"}


def test_a_benchmark_sudoku_takes_small_steps(tmp_path):
    data = run(sys.executable, BENCHMARKS / "instances.py", "sudoku").stdout
    report = explain(tmp_path, (BENCHMARKS / "sudoku.mzn").read_text() + data, "--json")
    assert len(report["steps"]) < 40
    assert {len(step["constraints"]) for step in report["steps"]} == {1}


@pytest.mark.parametrize(
    ("text", "flags", "status", "message"),
    [
        ("var 1..3: x;\nconstraint x > ;", (), 2, "m.mzn:2"),
        ('var 1..3: x;\n\nconstraint assert(false, "no data");', (), 2, "m.mzn:3"),
        ("var 0.0..1.0: x; constraint x > 2.0;", (), 2, "float"),
        ("", ("missing.dzn",), 2, "missing.dzn"),
        ("", ("--html", "m.mzn"), 2, "would overwrite"),
        ("", ("--time-limit", "0"), 2, "positive number"),
        ("", ("-t", "0.5"), 2, "positive integer"),
        ("var 1..3: x; constraint x * 0.5 > 2.0;", (), 2, "float variables"),
        ("var 1..3: x; constraint x > 3;", ("--trust", "7"), 2, "--trust 7: no constraint"),
        (APPENDIX_C, ("--time-limit", "1e-6"), 1, "time was up"),
    ],
)
def test_failures_name_their_cause(tmp_path, text, flags, status, message):
    found, output, errors = outcome(tmp_path, text, *flags)
    assert found == status and message in output + errors
    assert (tmp_path / "m.mzn").read_text() == text


def test_ctrl_c_ends_the_run_with_the_conflict_so_far(tmp_path):
    """The second conflict would take for ever."""
    (tmp_path / "m.mzn").write_text(f"{PIGEONS}\nconstraint x[1] > 13;")
    command = [HCSP, "explain", "m.mzn", "--time-limit", "1000"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("x[1] > 13" in line for line in process.stdout)
            process.send_signal(signal.SIGINT)
            assert "stopped early" in process.stdout.read() and process.wait() == 0
        finally:
            process.kill()


def test_a_terminal_shows_progress_until_the_time_limit(tmp_path):
    (tmp_path / "m.mzn").write_text(PIGEONS)
    ours, theirs = pty.openpty()
    command = [HCSP, "explain", "m.mzn", "--time-limit", "0.5"]
    subprocess.run(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=theirs, timeout=60)
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert shown.startswith(b"\r\x1b[K") and shown.endswith(b"\r\x1b[K") and b" s, " in shown


class Elements(HTMLParser):
    """The tag, the classes and the first text of each element."""

    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.found.append([tag, (dict(attributes).get("class") or "").split(), None])

    def handle_data(self, text):
        if self.found and self.found[-1][2] is None:
            self.found[-1][2] = text

    def texts(self, tag, name):
        return [text for found, names, text in self.found if found == tag and name in names]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_steps_through_a_grid_and_keeps_text_as_text(tmp_path):
    markup = "</script><img src=x>"
    text = f"""array [1..2, 1..2] of var 1..4: g;  % {markup} $DATA
        constraint :: "{markup}" g[1, 1] > 2;
        constraint g[1, 1] < g[2, 2];
        constraint g[2, 2] + g[1, 2] < 5;"""
    steps = explain(tmp_path, text, "--json", "--html", "page.html")["steps"]
    page = tmp_path / "page.html"
    page.write_text(page.read_text() + '<script>document.getElementById("next").click()</script>')
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync".split()
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    shown = run(
        "chromium", *flags, f"--user-data-dir={tmp_path / 'p'}", "--dump-dom", page.as_uri()
    )
    elements = Elements(shown.stdout)
    tags = [tag for tag, _, _ in elements.found]
    assert (tags.count("img"), tags.count("tr"), tags.count("td")) == (0, 3, 4)
    assert "Step 2 of 3" in shown.stdout and "&lt;/script&gt;&lt;img src=x&gt;" in shown.stdout
    assert steps[1]["constraints"][0]["text"] in elements.texts("span", "scope")
    assert elements.texts("span", "derived") == [claim["text"] for claim in steps[1]["derives"]]
    assert len(elements.texts("td", "narrowed")) == 2
    conflict, repairs = elements.texts("pre", "summary")
    assert markup in conflict and "There is a solution" in repairs


def test_a_clause_in_a_negated_sum_keeps_its_meaning(tmp_path):
    text = """var bool: x; var bool: y; var bool: z;
        constraint not ((x -> y) + z >= 2); constraint y; constraint z;"""
    for more in "", "var 1..2: table_size;":  # which turns half-reification on
        report = explain(tmp_path, text + more, "--json", "--mus")
        assert cited(report) == {"not ((x -> y) + z >= 2)", "y", "z"}
