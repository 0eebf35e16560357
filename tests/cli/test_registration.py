"""`hcsp register` and `hcsp unregister`."""

import json
import os
from pathlib import Path

from support.commands import HCSP, run


def test_registering_writes_absolute_paths_where_minizinc_looks(tmp_path):
    environment = {"HOME": str(tmp_path)}
    assert run(HCSP, "register", env=environment).returncode == 0
    explainer, path = sorted((tmp_path / ".minizinc" / "solvers").iterdir())
    assert json.loads(explainer.read_text())["executable"] == [str(HCSP.resolve()), "explain"]
    contents = json.loads(path.read_text())
    executable, library = Path(contents["executable"]), Path(contents["mznlib"])
    assert executable.is_absolute() and os.access(executable, os.X_OK)
    assert library.is_absolute() and (library / "redefinitions.mzn").is_file()

    assert run(HCSP, "unregister", env=environment).returncode == 0
    assert not path.exists() and not explainer.exists()


def test_another_folder_is_created_and_only_our_file_leaves_it(tmp_path):
    folder = tmp_path / "my solvers" / "été"
    assert "MZN_SOLVER_PATH" in run(HCSP, "register", "--dir", folder).stdout
    (folder / "other.msc").touch()
    run(HCSP, "unregister", "--dir", folder)
    assert [path.name for path in folder.iterdir()] == ["other.msc"]


def test_unregistering_nothing_is_no_error(tmp_path):
    result = run(HCSP, "unregister", "--dir", tmp_path)
    assert result.returncode == 0 and "not registered" in result.stdout


def test_a_folder_that_cannot_be_made_gets_one_line(tmp_path):
    (tmp_path / "file").touch()
    result = run(HCSP, "register", "--dir", tmp_path / "file" / "solvers")
    [line] = result.stderr.splitlines()
    assert result.returncode == 1 and "Not a directory" in line


def test_no_subcommand_shows_the_usage():
    result = run(HCSP)
    assert result.returncode == 2 and result.stderr.startswith("usage: hcsp")


def test_the_preferences_gain_one_entry_and_lose_nothing(tmp_path):
    path = tmp_path / ".minizinc" / "Preferences.json"
    path.parent.mkdir()
    own = {"mzn_solver_path": ["/été"], "solverDefaults": [["org.gecode.gecode", "-p", "2"]]}
    path.write_text(json.dumps(own))
    for _ in range(2):
        run(HCSP, "register", env={"HOME": str(tmp_path)}, check=True)
    ours = ["org.hcsp.hcsp-py", "--no-half-reifications", ""]
    assert json.loads(path.read_text()) == own | {"solverDefaults": [*own["solverDefaults"], ours]}
    run(HCSP, "unregister", env={"HOME": str(tmp_path)}, check=True)
    assert json.loads(path.read_text()) == own


def test_preferences_that_make_no_sense_are_left_alone(tmp_path):
    path = tmp_path / ".minizinc" / "Preferences.json"
    path.parent.mkdir()
    path.write_text("{ not JSON")
    result = run(HCSP, "register", env={"HOME": str(tmp_path)}, check=True)
    assert path.read_text() == "{ not JSON"
    assert str(path) in result.stderr and "--no-half-reifications" in result.stderr
