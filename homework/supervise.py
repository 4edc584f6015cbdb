"""Run one submission, so that a loop or a crash costs only the step in which it happens."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import collect
from masters import CHECK, HERE

MOST_MEMORY = 2_000_000_000
MOST_RESTARTS = 25
#: Seconds for a worker to start, which is none of the student's doing.
START_SECONDS = 900


class Limits(NamedTuple):
    """Seconds for one step: of processor time, which a busy machine does not use up, and in all."""

    cpu: float
    wall: float


class Ungraded(Exception):
    """Why a submission has no marks."""


def events(log: Path) -> list[dict[str, Any]]:
    """A line that is still being written is left for next time."""
    return [json.loads(line) for line in log.read_bytes().split(b"\n")[:-1]]


class Family:
    """A worker and all that it has started, even those whose parents have since ended.

    On Windows the worker may be only a launcher, whose child is the real Python.
    """

    def __init__(self, worker: psutil.Popen) -> None:
        self.worker = worker
        self.seconds: dict[psutil.Process, float] = {worker: 0.0}

    def members(self) -> list[psutil.Process]:
        found = {process for process in self.seconds if process.is_running()}
        for parent in list(found):
            with contextlib.suppress(psutil.Error):
                if parent is self.worker or parent.parent() not in found:
                    found.update(parent.children(recursive=True))
        return list(found)

    def usage(self) -> tuple[float, int]:
        """Processor time so far, and the memory in use."""
        members, reported, memory = self.members(), 0.0, 0
        for process in members:
            with contextlib.suppress(psutil.Error):
                times = process.cpu_times()
                self.seconds[process] = times.user + times.system
                # Linux adds the time of children that have ended, even those too brief to be seen.
                reported += sum(times[:4])
                memory += process.memory_info().rss
        if memory > MOST_MEMORY and len(members) > 1:
            memory = sum(map(unshared, members))
        return max(reported, sum(self.seconds.values())), memory

    def stop(self) -> None:
        for process in self.members():
            with contextlib.suppress(psutil.Error):
                process.kill()
        self.worker.wait()


def unshared(process: psutil.Process) -> int:
    """Slower to find, but it does not count a parent's memory again for each forked child."""
    try:
        memory = process.memory_full_info()
    except psutil.Error:
        return 0
    return int(getattr(memory, "pss", memory.uss))


def watch(family: Family, log: Path, limits: Limits) -> str:
    """Wait until the worker ends or must be stopped, and say why it did not finish."""
    size, began, used = 0, time.monotonic(), 0.0
    while family.worker.poll() is None:
        time.sleep(0.2)
        with contextlib.suppress(psutil.Error):
            cpu, memory = family.usage()
            if size != (size := log.stat().st_size):
                began, used = time.monotonic(), cpu
            if memory > MOST_MEMORY:
                return f"needed over {MOST_MEMORY // 10**9} GB of memory"
            # A test stops itself sooner, if it can, which saves starting again.
            if size and cpu - used > 1.25 * limits.cpu:
                return f"was still running after {limits.cpu:g} seconds"
            if time.monotonic() - began > (wall := limits.wall if size else START_SECONDS):
                return f"was still running after {wall:g} seconds"
    return "crashed"


def work(folder: Path, limits: Limits) -> tuple[list[dict[str, Any]], str]:
    """Run a worker, stop it with all its children, and give its log and why it ended."""
    log = folder / "log.jsonl"
    log.write_bytes(b"")
    settings = {
        "HOMEWORK_CPU": str(limits.cpu),
        "HOMEWORK_CASE": str(folder / "case.txt"),
        "IPYTHONDIR": str(folder / "ipython"),
        "MPLBACKEND": "Agg",
        "OMP_NUM_THREADS": "1",
        "TMPDIR": str(folder),
    }
    quiet: Any = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    command = [sys.executable, HERE / "grade_one.py"]
    family = Family(psutil.Popen(command, cwd=folder, env=os.environ | settings, **quiet))
    try:
        why = watch(family, log, limits)
    finally:
        family.stop()
    return events(log), why


def problems(notebook: collect.Notebook, autograder: Path, limits: Limits) -> dict[str, str]:
    """What went wrong at each step, which is "cell ..." or like "q1: weighted orders", or "".

    "set again: q1" tells where an answer was replaced. `autograder` is the folder of an unpacked autograder.
    """
    cells = [
        (number, cell["source"])
        for number, cell in enumerate(notebook["cells"], 1)
        if cell["cell_type"] == "code" and not cell["source"].startswith(CHECK)
    ]
    found: dict[str, str] = {}
    fatal: set[str] = set()
    for _ in range(MOST_RESTARTS + 1):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            folder, tested = Path(scratch), {step for step in found if step.startswith("q")}
            job = {"cells": cells, "autograder": str(autograder), "passed over": [*fatal, *tested]}
            (folder / "job.json").write_text(json.dumps(job), encoding="utf-8")
            (folder / "case.txt").touch()
            log, why = work(folder, limits)
            found |= {event["end"]: event["problem"] for event in log if "end" in event}
            if log and "finished" in log[-1]:
                return found
            if not (log and "begin" in log[-1]):
                raise Ungraded(f"crashed: the grader {why} outside the notebook's code")
            step, case = log[-1]["begin"], (folder / "case.txt").read_text(encoding="utf-8")
            fatal.add(step)
            found[step] = f"Your code {why}.\n{case}" if step.startswith("q") else why
    raise Ungraded(f"crashed: it hung or crashed in more than {MOST_RESTARTS} places")
