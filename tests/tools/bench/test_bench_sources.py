import json
import re

import pytest

from fzn_hcsp.tools.bench.bundles import Bundle
from fzn_hcsp.tools.bench.records import BenchError
from fzn_hcsp.tools.bench.sources import Generation, find_instances
from support.commands import ROOT

SOLVE = "solve satisfy;"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_a_collection_of_folders(tmp_path):
    files = {"a/m.mzn": 'include "base.mzn";', "a/base.mzn": SOLVE, "a/m.mzc.mzn": SOLVE}
    files |= {"a/1.dzn": "", "a/more/2.json": "", "a/metadata.json": "", "a/lib.mzn": "% solve"}
    files |= {"a/own/n.mzn": SOLVE, "a/own/3.dzn": "", "b/p.mzn": SOLVE, "b/q.mzn": SOLVE}
    write(tmp_path, files)
    names = [instance.name for instance in find_instances([tmp_path])]
    assert names == ["a/m/1.dzn", "a/m/more/2.json", "a/own/n/3.dzn", "b/p", "b/q"]
    with pytest.raises(BenchError, match="2 instances are named 'b/p'"):
        find_instances([tmp_path, tmp_path / "b"])


def test_a_bundle_carries_the_included_files(tmp_path):
    model = 'include "globals.mzn"; include "../lib/a.mzn"; % include "no.mzn";'
    files = {"m/m.mzn": model, "lib/a.mzn": 'include "b.mzn";', "lib/b.mzn": 'include "a.mzn";'}
    write(tmp_path, {**files, "m/no.mzn": ""})
    bundle = Bundle.of((tmp_path / "m/m.mzn",))
    assert bundle.unpack(tmp_path / "out") == [str(tmp_path / "out/m/m.mzn")]
    assert {name: (tmp_path / "out" / name).read_text() for name in bundle.contents} == files
    write(tmp_path, {"lib/b.mzn": ""})
    assert Bundle.of((tmp_path / "m/m.mzn",)).digest() != bundle.digest()


def test_a_generator_runs_only_on_request(tmp_path):
    sudoku = [ROOT / "minizinc-benchmarks" / "sudoku"]
    with pytest.raises(BenchError, match="--generate"):
        find_instances(sudoku)
    bad, good = Generation(1, 5, tmp_path), Generation(3, 4, tmp_path)
    with pytest.raises(BenchError, match="square number"):
        bad.make(find_instances(sudoku, bad))
    first, second, third = find_instances(sudoku, good)
    good.make([first, second])
    assert not third.files[1].exists()
    assert (second.name, second.defaults) == ("sudoku-2", (("strength", "empty_annotation"),))
    assert first.files[1].read_text() != second.files[1].read_text()


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"name": 3}, '"name"'),
        ({"files": "m.mzn"}, '"files"'),
        ({"files": ["gone.mzn"]}, "no file"),
        ({"goal": "win"}, '"goal"'),
        ({"answer": "yes"}, '"answer"'),
        ({"value": "7"}, '"value"'),
        ({"value": float("nan")}, '"value"'),
    ],
)
def test_a_bad_manifest_names_its_entry(tmp_path, change, complaint):
    good = {"name": "m", "files": ["m.mzn"]}
    write(tmp_path, {"m.mzn": SOLVE, "list.json": json.dumps([good, good | change])})
    with pytest.raises(BenchError, match=f"list.json: entry 2: {complaint}"):
        find_instances([tmp_path / "list.json"])


def test_a_manifest_that_nests_too_deeply(tmp_path):
    write(tmp_path, {"list.json": "[" * 100_000})
    with pytest.raises(BenchError, match="not a JSON manifest"):
        find_instances([tmp_path / "list.json"])


def test_the_manuals_command_picks_just_the_alldifferent_families(tmp_path):
    manual = (ROOT / "docs" / "results.md").read_text()
    (pattern,) = re.findall(r"minizinc-benchmarks --generate 5 --only '(.*?)'", manual)
    found = find_instances([ROOT / "minizinc-benchmarks"], Generation(1, None, tmp_path))
    chosen = [instance for instance in found if re.search(pattern, instance.name)]
    assert chosen == [instance for instance in found if "strength" in dict(instance.defaults)]


def test_data_files_go_to_the_models_before_them(tmp_path):
    files = {"m/a.mzn": SOLVE, "m/b.mzn": SOLVE, "m/c.mzn": SOLVE, "m/1.dzn": "", "2.json": " {}"}
    files |= {"m/3.dzn": "", "list.json": json.dumps([{"name": "listed", "files": ["m/a.mzn"]}])}
    write(tmp_path, files)
    words = "m/a.mzn m/b.mzn m/1.dzn 2.json m/c.mzn m/3.dzn list.json"
    found = find_instances([tmp_path / word for word in words.split()])
    names = "m/a/1.dzn m/a/../2.json m/b/1.dzn m/b/../2.json m/c/3.dzn listed"
    assert [instance.name for instance in found] == names.split()
    assert found[1].files == (tmp_path / "m/a.mzn", tmp_path / "2.json")
    with pytest.raises(BenchError, match="1.dzn: a data file must come after its model"):
        find_instances([tmp_path / "m/1.dzn", tmp_path / "m/a.mzn"])
