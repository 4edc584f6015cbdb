"""Try a job of the GitHub workflow on this machine: ``python .ci/job.py package``.

The job's commands and settings are read from the workflow, so the two cannot differ. They run in a
new virtual environment, which holds only what the job itself installs.

A runner has none of the real data. If this machine has (``ASSIGN_DATA``), the job runs with it, so
that its tests need not be run again. Then the job's last step is repeated as a runner would meet
it, without the data, for the test files that mention the data.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
WORKFLOW = ROOT / ".github" / "workflows" / "ci.yml"

#: These would let the job see more of this machine than a runner has.
NOT_ON_A_RUNNER = ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "PYODIDE_DIST", "CI_LACKS")


def run(command: str, environment: dict[str, str]) -> None:
    print(f"+ {command}", flush=True)
    if subprocess.run(["sh", "-ec", command], cwd=ROOT, env=environment).returncode:
        sys.exit(f"This step of the workflow failed: {command}")


def try_job(name: str, python: str, scratch: Path) -> None:
    jobs = yaml.safe_load(WORKFLOW.read_bytes())["jobs"]
    if name not in jobs:
        sys.exit(f"{WORKFLOW.name} has no job {name!r}. Its jobs are {', '.join(jobs)}.")
    steps = [step for step in jobs[name]["steps"] if "run" in step]
    for step in steps:
        if step.keys() - {"name", "run"} or "${{" in step["run"]:
            sys.exit(f"Only GitHub can run this step, which is more than a plain command: {step}")
    commands = [step["run"] for step in steps]

    subprocess.run([python, "-m", "venv", scratch / "venv"], check=True)
    runner = {key: value for key, value in os.environ.items() if key not in NOT_ON_A_RUNNER}
    runner |= {key: str(value) for key, value in jobs[name].get("env", {}).items()}
    runner |= {"CI": "true", "PATH": f"{scratch / 'venv' / 'bin'}{os.pathsep}{runner['PATH']}"}
    data = runner.pop("ASSIGN_DATA", "")

    # With the data, no skip is excused.
    with_data = {"ASSIGN_DATA": data, "CI_LACKS": ""} if data else {}
    for command in commands:
        run(command, runner | with_data)
    if data:
        options = f"{runner.get('PYTEST_ADDOPTS', '')} --mentioning-data"
        # An empty cache, since `make data` may have filled the user's.
        run(commands[-1], runner | {"PYTEST_ADDOPTS": options, "XDG_CACHE_HOME": str(scratch)})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job")
    parser.add_argument("--python", default=sys.executable, help="the Python to try it with")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        try_job(arguments.job, arguments.python, Path(folder))
