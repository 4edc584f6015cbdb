"""The shape that docs/architecture.md describes. Nothing here needs git."""

import ast
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import assign

ROOT = Path(__file__).parents[2]
PACKAGES = ("assign", "assign_organiser")
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes())
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
}
LINT = (
    "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"
)


def found(test):
    nodes = ((file, node) for file, tree in SOURCES.items() for node in ast.walk(tree))
    return [f"{file}:{node.lineno}" for file, node in nodes if test(node, SOURCES[file])]


@pytest.mark.parametrize("upwards", ["", "from .rules import cycle_elimination\n"])
def test_the_layers(tmp_path, upwards):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / ".importlinter", tmp_path)
    with open(tmp_path / "assign" / "instance.py", "a") as file:
        file.write(upwards)
    # The linter draws boxes, which the encoding of a pipe on Windows lacks.
    command = [sys.executable, "-X", "utf8", "-c", LINT]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == bool(upwards), done.stdout.decode(errors="replace")
    assert (b"assign.instance -> assign.rules" in done.stdout) == bool(upwards)


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("assign", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 50


def imports_between(importing, imported):
    graph = grimp.build_graph(*PACKAGES, cache_dir=None, exclude_type_checking_imports=True)
    return {
        (module, target)
        for module in graph.find_descendants(importing) | {importing}
        for target in graph.find_modules_directly_imported_by(module)
        if target.partition(".")[0] == imported
    }


def test_the_organiser_uses_only_public_names_and_its_one_door():
    used = {target for _, target in imports_between("assign_organiser", "assign")}
    assert {target for target in used if "._" in target} == {"assign._for_organiser"}


def test_only_the_released_paths_need_the_organiser():
    users = {module for module, _ in imports_between("assign", "assign_organiser")}
    assert users == {"assign.cli", "assign.files"}


def test_only_the_command_spells_out_a_flag():
    def has_a_flag(node, _):
        text = node.value if isinstance(node, ast.Constant) else None
        # CSS variables also start with two hyphens.
        return isinstance(text, str) and re.search(r"(^|[\s`])--[a-z][a-z-]+(?![a-z-]*:)", text)

    files = {place.rpartition(":")[0] for place in found(has_a_flag)}
    outside = {file for file in files if not file.startswith("assign_organiser/_command/")}
    assert outside == {"assign_organiser/reading/_messages.py"} != files


def test_no_module_reaches_into_private_attributes_of_another():
    def reaches(node, tree):
        if not (isinstance(node, ast.Attribute) and node.attr.startswith("_")):
            return False
        if node.attr.endswith("__") or node.attr in ("_fields", "_replace", "_asdict"):
            return False
        if ast.unparse(node.value) in ("self", "cls", "super()"):
            return False
        # An object of the module's own class is its own business.
        own = {getattr(n, "name", None) for n in ast.walk(tree)}
        return node.attr not in own

    assert found(reaches) == []


def test_no_loop_stands_in_for_an_if():
    assert found(lambda n, _: isinstance(n, ast.For) and isinstance(n.body[-1], ast.Raise)) == []


def test_a_constant_has_one_meaning():
    homes = defaultdict(set)
    for file, tree in SOURCES.items():
        for line in (line for line in tree.body if isinstance(line, ast.Assign | ast.AnnAssign)):
            for node in ast.walk(line):
                stored = isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
                if stored and node.id.isupper() and len(node.id) > 1:
                    # The frozen reader may share nothing, so it counts as a package by itself.
                    package = "_format_1" if "/_format_1/" in file else file.partition("/")[0]
                    homes[package, node.id.lstrip("_")].add(file)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


def test_a_rule_a_draw_an_audit_and_the_playground_load_only_numpy():
    code = """
import sys
before = set(sys.modules)
import assign
priority = assign.RandomPriority.from_marks({1: 3, 2: 1, 3: 2, 4: 2}, noise=1)
P = assign.unit_time_eating(assign.examples.theorem_1().with_priority(priority))
assign.hold_draw(P, 1), [assign.check(P, axiom) for axiom in ("OE", "SEF", "PROP")]
assign.audit(assign.cycle_elimination(assign.examples.theorem_1()))
import assign.display._playground.engine
loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*sorted(name for name in loaded - sys.stdlib_module_names if name[0] != "_" and "cython" not in name))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "assign",
        "numpy",
    ]


@pytest.mark.parametrize("rule", [assign.cycle_elimination, assign.unit_time_eating])
def test_a_small_market_is_one_jump_from_the_plain_algorithm(rule):
    calls = set()
    sys.setprofile(lambda frame, *_: calls.add((frame.f_back.f_code.co_name, frame.f_code.co_name)))
    try:
        rule(assign.examples.theorem_2())
    finally:
        sys.setprofile(None)
    assert (rule.__name__, "eat_plainly") in calls
    assert "eat_quickly" not in {name for _, name in calls}
