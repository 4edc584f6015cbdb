"""Time the package against its targets: python benchmarks/run.py"""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import assign

HARD_SETS = [["OE", "LEF"], ["SEF", "LEF"], ["OE", "1-LEF", "PROP"], list(assign.AXIOMS)]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def instances(n: int) -> list[assign.Instance]:
    """Three random instances, and the paper's first with more agents behind it, which conflicts."""
    base = assign.examples.theorem_1()
    extra = list(range(5, n + 1))
    lists = {i: [*base.preferences[(i - 1) % 4 + 1], *extra] for i in range(1, n + 1)}
    first, second = base.priority.orders
    priority = assign.RandomPriority([[*first, *extra], [*second, *extra[::-1]]])
    randoms = [assign.examples.random_instance(n, n, seed=seed) for seed in range(3)]
    return [assign.Instance(lists, priority), *randoms]


def report(work: str, taken: float, target: float) -> None:
    print(f"{work:40} {taken:6.2f} s   target {target} s   {'met' if taken < target else 'MISSED'}")


def main() -> None:
    for n, target in ((5, 1), (7, 30)):
        jobs = [
            partial(assign.satisfiable, i, axioms) for i in instances(n) for axioms in HARD_SETS
        ]
        report(f"satisfiable, {n} agents, slowest of {len(jobs)}", max(map(seconds, jobs)), target)
    with ProcessPoolExecutor(2) as pool:
        taken = seconds(partial(assign.experiments.figure_1, executor=pool))
    report("Figure 1, two processes", taken, 60)


if __name__ == "__main__":
    main()
