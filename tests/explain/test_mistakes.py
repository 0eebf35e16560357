"""`hcsp explain` leads to the mistake: what it cites, how it words that, and the repairs."""

import json
import os
import re
from itertools import product

import pytest
from explaining import explain, needs_minizinc

from support.commands import HCSP, run
from support.generators import seeded

pytestmark = needs_minizinc

# Each is a constraint in MiniZinc and an expression in Python.
RULES = ["{a} + {k} <= {b} + 1", "{a} != {b}", "abs({a} - {b}) > {k}", "{a} * {b} <= {c} + {k}"]
RULES += ["{a} + {b} + {c} == {k} + 4", "max({a}, {b}) < {c} + {k}", "{a} != {k} + 1"]
DOMAINS = {"x": range(4), "y": range(1, 4), "z": range(3), "t": range(1, 6)}
BEYOND = [dict(zip(DOMAINS, point, strict=True)) for point in product(range(-2, 7), repeat=4)]


def holding(points, constraints):
    for constraint in constraints:
        code = compile(constraint["instance"].replace(" = ", " == "), "", "eval")
        points = [point for point in points if eval(code, None, point)]
    return points


def is_within(point, variable, runs):
    value = point[variable]
    return any((lo is None or lo <= value) and (hi is None or value <= hi) for lo, hi in runs)


def escapes(step, domains):
    """Whether a point meets all that the step cites, and not what it derives."""
    known = [(d["variable"], d["values"]) for d in domains]
    known += [(claim["variable"], claim["stated"]) for claim in step.get("uses", ())]
    points = [point for point in BEYOND if all(is_within(point, *atom) for atom in known)]
    goals = [(claim["variable"], claim["stated"]) for claim in step.get("derives", ())]
    left = holding(points, step["constraints"])
    return any(not goals or not all(is_within(point, *goal) for goal in goals) for point in left)


def test_steps_and_conflicts_follow_from_exactly_what_they_cite(tmp_path):
    """The points reach beyond the declared domains, so none can be taken for granted."""
    for rng in seeded("nothing taken for granted", 4):
        lines = [f"var {values[0]}..{values[-1]}: {x}" for x, values in DOMAINS.items()]
        lines[-1] += " = x + y - z"
        points = [p for p in BEYOND if all(p[x] in DOMAINS[x] for x in p)]
        points = holding(points, [{"instance": "t = x + y - z"}])
        while points:
            a, b, c = rng.sample(sorted(DOMAINS), 3)
            rule = rng.choice(RULES).format(a=a, b=b, c=c, k=rng.randrange(3))
            lines.append(f"constraint {rule}")
            points = holding(points, [{"instance": rule}])
        trusted = [f"--trust={line}" for line in range(1, len(lines) + 1)]  # spares the repairs
        report = explain(tmp_path, ";\n".join(lines), "--json", *trusted)
        for part in report["steps"] + report["conflicts"]:
            assert not escapes(part, part["domains"]), part
            for domain in part["domains"]:
                assert lines[domain["line"] - 1].split()[2] == domain["variable"]
        assert any(not escapes(step, []) or step["domains"] for step in report["steps"])


WORKSHOP = """include "globals.mzn";
enum Job = {Cut, Weld, Paint};
array [Job] of int: hours = [2, 3, 1];
array [Job] of int: hands = [1, 2, 1];
array [Job] of var 0..5: start;
array [Job] of var int: finish = [start[j] + hours[j] | j in Job];
var 0..6: span = max(finish);
predicate precedes(Job: first, Job: second) =
  finish[first] <= start[second];
constraint precedes(Cut, Weld) /\\ precedes(Weld, Paint);
constraint cumulative(start, hours, hands, 2);
constraint redundant_constraint(forall (j in Job) (start[j] < finish[j]));
"""
MISTAKES = [
    ("0..5: start", "0..4: start"),
    ("] + hours", "] - hours"),
    ("0..6: span", "0..5: span"),
    ("] <= start", "] < start"),
    ("(Weld, Paint)", "(Weld, Cut)"),
    ("hands, 2)", "hands, 1)"),
    ("] < finish", "] > finish"),
]


@pytest.mark.parametrize(("right", "wrong"), MISTAKES)
def test_the_line_of_a_mistake_is_cited(tmp_path, right, wrong):
    report = explain(tmp_path, WORKSHOP.replace(right, wrong), "--json", "--mus", "--conflicts=1")
    (conflict,) = report["conflicts"]
    places = [p for c in conflict["constraints"] for p in [c, *c["via"]]] + conflict["domains"]
    assert WORKSHOP.count("\n", 0, WORKSHOP.index(right)) + 1 in {p["line"] for p in places}


def test_the_model_without_a_mistake_has_a_solution(tmp_path):
    assert "has a solution" in explain(tmp_path, WORKSHOP)


def test_data_domains_and_repairs_are_shown_and_trust_is_kept(tmp_path):
    (tmp_path / "d.dzn").write_text("room = 5; weight = [3, 40];")
    text = """int: room; array [1..2] of int: weight; set of int: Load = 0..room;
        array [1..2] of var Load: load;
        constraint :: "carried" forall (i in 1..2) (load[i] >= weight[i]);"""
    assert explain(tmp_path, text, "-d", "d.dzn").splitlines()[2:] == [
        "These cannot all hold:",
        "  m.mzn:2  load[2] in Load = 0..5",
        '  m.mzn:3  "carried": load[i] >= weight[i]',
        "               with i = 2: load[2] >= weight[2] = 40",
        "",
        "There is a solution:",
        "  m.mzn:1  with room = 40, in place of 5",
        "  m.mzn:1  with weight[2] = 5, in place of 40",
        '  m.mzn:3  without "carried": load[2] >= weight[2]',
    ]
    report = explain(tmp_path, text, "d.dzn", "--json", "--trust", "carried")
    assert [(c["subject"], c["to"], c["nearest"]) for c in report["changes"]] == [
        ("room", 40, True)
    ]
    assert report["drops"] == [] and report["conflicts"][0]["constraints"][0]["trusted"]


def test_independent_conflicts_come_together_with_what_minizinc_knows(tmp_path):
    text = """array [1..2] of var 0..9: t; array [1..2] of int: k = [1, 0]; var 3..4: j;
        constraint forall (i in 1..2) (t[i] <= t[i + 1]);
        constraint forall (i in 1..2) (t[i] <= 9 div k[i]);
        constraint t[j] > 0;"""
    report = explain(tmp_path, text, "--json")
    found = {c["constraints"][0]["line"]: c for c in report["conflicts"]}
    assert "out of bounds" in found[2]["remarks"][0] and "by zero" in found[3]["remarks"][0]
    assert found[4]["constraints"][0]["data"] == {"index_set(t)": "1..2"}
    (drop,) = report["drops"]
    assert len(drop["constraints"]) == 3 and drop["smallest"] and not report["more_conflicts"]


def test_overlapping_conflicts_are_listed_on_request(tmp_path):
    text = "var bool: a; var bool: b; constraint a; constraint not a; constraint a -> b /\\ not b;"
    assert "Conflict 2" not in explain(tmp_path, text, "--mus")
    shown = explain(tmp_path, text, "--mus", "--conflicts", "5")
    assert "Conflict 2" in shown and "Conflict 3" not in shown


def test_a_cycle_is_one_step_that_rests_on_no_horizon(tmp_path):
    text = """array [1..4] of var 0..1000000000: s; array [1..4] of var 1..2: d;
        array [1..4] of set of int: after = [{2}, {3, 4}, {1}, {}];
        constraint forall (i in 1..4, j in after[i]) (s[i] + d[i] <= s[j]);"""
    (step,) = explain(tmp_path, text, "--json", "--trust", "d")["steps"]
    assert [c["data"] for c in step["constraints"]][2] == {"after[3]": "1..1"}
    assert {domain["variable"][0] for domain in step["domains"]} == {"d"}
    assert "cycle through s[1], s[2] and s[3]" in step["remarks"][0]


def test_names_are_the_users_inside_predicates_and_only_one_branch_is_shown(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "gaps.mzn").write_text(
        "predicate apart(var int: a, var int: b, int: gap) =\n"
        "  a >= 0 /\\ a + if gap > 9 then gap else 2 * gap endif <= b;"
    )
    text = """include "gaps.mzn"; enum Men = anon_enum(2); array [Men] of var 0..9: x;
        array [Men] of int: g = [1, 30];
        constraint symmetry_breaking_constraint(forall (m in Men, v in x) (
          g[m] > 1 -> apart(x[m], v + 0, g[m]) /\\ v < 10));"""
    shown = explain(tmp_path, text, "--mus", "-I", "lib", "--conflicts=1")
    assert "m.mzn:4         apart(x[m], v + 0, g[m])\n  lib/gaps.mzn:2    a + if gap" in shown
    assert re.search(
        r"with m = 2, v = x\[.\]: x\[2\] \+ gap <= .*, where gap = 30, g\[2\] = 30", shown
    )


def test_a_let_is_cut_and_its_variables_are_cited(tmp_path):
    text = """var 1..9: x; constraint let { var 0..3: t; var int: u = 2 * t } in
        x > 1 /\\ x <= u /\\ x > 6;"""
    (conflict,) = explain(tmp_path, text, "--json", "--mus")["conflicts"]
    assert [c["text"] for c in conflict["constraints"]] == ["x <= u", "x > 6"]
    assert conflict["constraints"][0]["via"][0]["text"] == "let { var 0..3: t; var int: u = 2 * t }"


def test_a_let_that_is_undefined_is_a_false_constraint(tmp_path):
    text = """var 1..9: x; array [1..2] of int: a = [1, 2];
        constraint forall (i in 1..2) (let { int: k = a[i + 1] } in x > k /\\ x < 9);"""
    (conflict,) = explain(tmp_path, text, "--json", "--mus")["conflicts"]
    assert conflict["constraints"][0]["indices"] == {"i": "2"}
    assert "out of bounds" in conflict["remarks"][0]


def test_a_false_item_is_found_after_minizinc_has_stopped_warning(tmp_path):
    text = """var 1..9: x; array [1..2] of set of int: a = [{1}, {2}];
        constraint forall (i in 3..40) (x in a[i] \\/ x > 1);
        constraint forall (j in a[3]) (x > j);"""
    report = explain(tmp_path, text, "--json")
    assert [c["line"] for c in report["conflicts"][0]["constraints"]] == [3]
    assert report["drops"] == []


def test_an_array_of_variables_that_are_constants_is_cited_whole(tmp_path):
    text = "array [1..2] of var 1..9: given = [4, 7]; var 1..6: x; constraint x > given[2];"
    shown = explain(tmp_path, text, "--mus")
    assert "var 1..9: given = [4, 7]" in shown and "x > given[2] = 7" in shown


def test_a_loop_name_does_not_hide_the_bound_of_a_defined_array(tmp_path):
    text = "int: n = 5; var 3..4: x; array [1..2] of var 0..n: y = [x + n | n in 1..2];"
    assert "has a solution" in explain(tmp_path, text)


def test_a_global_names_its_part_at_fault(tmp_path):
    text = """include "globals.mzn"; array [1..3] of var 1..2: bin;
        array [1..2] of var 0..9: load = bin_packing_load(bin, [4, 12, 1]);"""
    assert "the item of bin[2] weighs 12, and no bin holds more than 9" in explain(
        tmp_path, text, "--mus"
    )


def test_a_global_over_an_enum_names_its_part_at_fault(tmp_path):
    text = """include "globals.mzn"; enum Shift = {Day, Night}; array [1..3] of var Shift: r;
        constraint global_cardinality(r, [Day, Night], [4, 0]);"""
    assert "Day is needed 4 times, and only 3 can take it" in explain(tmp_path, text, "--mus")


def test_an_empty_domain_is_shown_with_its_data(tmp_path):
    shown = explain(tmp_path, "int: a = 5; int: b = 3; var a..b: x; var 1..3: y; constraint y > 1;")
    assert "var a..b: x" in shown and "a = 5, b = 3" in shown and "a solution" not in shown


def test_loops_over_records_show_their_values(tmp_path):
    if "version 2.6" in run("minizinc", "--version").stdout:
        pytest.skip("records came with MiniZinc 2.7")
    text = """array [1..2] of record(var 0..5: start): task;
        array [int] of record(int: a, int: b): order = [(a: 1, b: 2), (a: 2, b: 1)];
        constraint forall (p in order) (task[p.a].start < task[p.b].start);"""
    assert "with p = (a: 2, b: 1): task[2].start < task[1].start" in explain(
        tmp_path, text, "--mus"
    )


def test_a_long_explanation_is_brief_unless_asked_for_in_full(tmp_path):
    text = """array [1..40] of var bool: on; constraint on[1]; constraint not on[40];
        constraint forall (i in 1..39) (on[i] -> on[i + 1]);"""
    brief, full = (explain(tmp_path, text, "--minimize=none", *more) for more in ([], ["--full"]))
    assert len(brief.splitlines()) <= 60 and "--full" in brief and "contradiction" in brief
    assert len(re.findall(r"(?m)^ ?\d+\. By", full)) == 41 and "with i = 39: on[39]" in full


def test_minizinc_runs_the_explainer_and_the_ide_gets_links(tmp_path):
    run(HCSP, "register", "--dir", tmp_path, check=True)
    (tmp_path / "m.mzn").write_text('int: n;\nconstraint :: "<b>" n > 3;')
    command = (
        "minizinc",
        "--solver",
        "hcsp-explain",
        "m.mzn",
        "-D",
        "n=2",
        "--mus",
        "--seconds",
        "50",
    )
    options = {"cwd": tmp_path, "env": os.environ | {"MZN_SOLVER_PATH": str(tmp_path)}}
    assert "where n = 2" in run(*command, **options).stdout
    messages = map(json.loads, run(*command, "--json-stream", **options).stdout.split("\n")[:2])
    html = [message["output"]["html"] for message in messages][1]
    assert f'href="err://{tmp_path}/m.mzn?line=2&' in html and "&lt;b&gt;" in html
