"""The worker of grade.py, which runs a student's code and then Otter's tests, step by step.

It starts in a folder that holds job.json, and reports each step in log.jsonl before and after
taking it. So if a step hangs or ends the process, a new worker can leave that one out.
"""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from otter.test_files.exception_test import ExceptionTestFile


class Shell(InteractiveShell):
    """IPython with no kernel. `%pip install` and other shell commands do nothing."""

    def system(self, command: str) -> None:
        pass

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def showtraceback(self, *arguments: Any, **options: Any) -> None:
        pass


def statements(shell: Shell, cell: str) -> Iterator[str]:
    """One at a time, so that a bad call does not take the definitions beside it along."""
    try:
        yield from map(ast.unparse, ast.parse(shell.transform_cell(cell)).body)
    except (SyntaxError, ValueError):
        yield cell


def main() -> None:
    job, log = json.loads(Path("job.json").read_bytes()), Path("log.jsonl").resolve()
    autograder, passed_over = Path(job["autograder"]), set(job["passed over"])

    def report(**event: object) -> None:
        with log.open("a", encoding="utf-8") as file:
            print(json.dumps(event), file=file)

    sys.path.insert(0, str(autograder / "files"))
    model = __import__("model")  # Its imports are not the student's time.
    files = [
        ExceptionTestFile.from_file(str(path)) for path in sorted(autograder.glob("tests/*.py"))
    ]
    shell = Shell.instance()
    answers = {file.name: getattr(model, file.name).name for file in files}
    for number, cell in job["cells"]:
        for k, statement in enumerate(statements(shell, cell), 1):
            step = f"cell {number}, statement {k} ({' '.join(statement.split())[:40]})"
            if step not in passed_over:
                report(begin=step)
                before = {name: shell.user_ns.get(name, ...) for name in answers.values()}
                result = shell.run_cell(statement, silent=True)
                for question, name in answers.items():
                    if before[name] is not ... and before[name] is not shell.user_ns.get(name):
                        report(end=f"set again: {question}", problem=f"last changed in {step}")
                error = result.error_before_exec or result.error_in_exec
                report(end=step, problem=f"raised {type(error).__name__}: {error}" if error else "")
    for file in files:
        for case in (case for case in file.test_cases if case.hidden):
            if (step := f"{file.name}: {case.failure_message}") not in passed_over:
                report(begin=step)
                try:
                    case.body.call_func(shell.user_ns)
                    problem = ""
                except Exception as failure:  # Whatever a student's code raises, it fails the test.
                    problem = str(failure) or repr(failure)
                report(end=step, problem=problem)
    report(finished=True)


if __name__ == "__main__":
    main()
