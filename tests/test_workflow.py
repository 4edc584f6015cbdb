"""`.ci/job.py` runs what the workflow says, and the options that it uses leave out no test."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
REPORT = 'echo "seen: $ASSIGN_DATA|$CI_LACKS|$PYTEST_ADDOPTS|$PYTHONPATH"'


def try_job(folder, *commands):
    """Try a made-up job, on a machine that has the data and more besides."""
    shutil.copytree(ROOT / ".ci", folder / ".ci")
    steps = [{"uses": "actions/checkout"}, *({"run": command} for command in commands)]
    workflow = {"jobs": {"job": {"env": {"CI_LACKS": "ASSIGN_DATA"}, "steps": steps}}}
    (folder / ".github" / "workflows").mkdir(parents=True)
    (folder / ".github" / "workflows" / "ci.yml").write_text(yaml.safe_dump(workflow))
    machine = os.environ | {"ASSIGN_DATA": "data", "PYTHONPATH": "more", "PYTEST_ADDOPTS": ""}
    command = [sys.executable, folder / ".ci" / "job.py", "job"]
    return subprocess.run(command, env=machine, capture_output=True, text=True)


def test_a_job_runs_with_the_data_and_then_as_on_a_runner(tmp_path):
    done = try_job(tmp_path, "python -c 'import pip'", REPORT)
    assert done.returncode == 0, done.stderr
    seen = [line for line in done.stdout.splitlines() if line.startswith("seen")]
    assert seen == ["seen: data|||", "seen: |ASSIGN_DATA| --mentioning-data|"]


def test_a_job_that_needs_what_it_did_not_install_fails(tmp_path):
    done = try_job(tmp_path, "python -c 'import yaml'", REPORT)
    assert done.returncode == 1 and "No module named 'yaml'" in done.stderr
    assert "seen" not in done.stdout


def test_the_package_and_the_book_share_out_all_the_tests(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "tests" / "browser").mkdir(parents=True)
    for name, text in {"browser/test_page": "", "test_rule": "", "test_real": "wpi"}.items():
        (tmp_path / "tests" / f"{name}.py").write_text(f"def test_it(): '{text}'\n")

    def files(*options):
        command = [sys.executable, "-m", "pytest", "-q", "--collect-only", *options]
        lines = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
        return {Path(line.partition("::")[0]).stem for line in lines if "::" in line}

    assert files("--book") == {"test_page"}
    assert files("--package") == {"test_rule", "test_real"}
    assert files("--package", "--mentioning-data") == {"test_real"}
