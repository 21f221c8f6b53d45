import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

import derivations

ROOT = Path(__file__).resolve().parents[1]
FLOORS = ["symbolic", "numeric", "derivations"]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for floor in FLOORS
    for path in (ROOT / floor).rglob("*.py")
}
PAPERS = [name for name in MODULES if name.startswith("derivations.papers.")]
ENGINE = [name for name in MODULES if not name.startswith(("derivations.papers.", "derivations.models."))]
MODELS = [name for name in MODULES if name.startswith("derivations.models.")]


def imports(name, at_load_only=False):
    tree = ast.parse(MODULES[name].read_text(encoding="utf-8"))
    for node in tree.body if at_load_only else ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{name} has a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in MODULES else node.module


def test_imports_run_downward_only():
    for name in MODULES:
        above = FLOORS[FLOORS.index(name.split(".")[0]) + 1 :]
        assert not [other for other in imports(name) if other.split(".")[0] in above], name


def test_there_is_no_import_cycle():
    graph = {name: {other for other in imports(name, True) if other in MODULES} for name in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_only_the_notebook_display_closes_a_cycle_from_inside_a_function():
    others = set(MODULES) - {"derivations.report.notebook"}
    graph = {name: set(imports(name)) & others for name in others}
    assert set(TopologicalSorter(graph).static_order()) == others


def test_the_engine_knows_no_paper():
    papers = {name.split(".")[2] for name in PAPERS}
    for name in ENGINE:
        assert not [other for other in imports(name) if other in PAPERS], name
        assert not [paper for paper in papers if paper in MODULES[name].read_text(encoding="utf-8")], name


def test_papers_and_models_use_the_public_api_only():
    public = ("derivations.papers", "derivations.models", "derivations.control")
    for name in PAPERS + MODELS:
        ours = {other for other in imports(name) if other.split(".")[0] in FLOORS}
        assert not [other for other in ours if other != "derivations" and not other.startswith(public)], name


def test_only_the_kernel_makes_a_decisive_verdict():
    making = re.compile(r"""(Result\(\s*|verdict=)["'](proved|refuted|undefined|vacuous)""")
    makers = [name for name, path in MODULES.items() if making.search(path.read_text(encoding="utf-8"))]
    assert makers == ["derivations.checking.kernel"]


@pytest.mark.parametrize("name", derivations.__all__)
def test_each_public_name_is_documented(name):
    assert getattr(derivations, name).__doc__
    assert f"`{name}" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["derivations.control", *MODELS])
def test_the_names_of_each_other_public_module_are_documented(name):
    module = import_module(name)
    page = (ROOT / "docs" / ("api.md" if name in MODELS else "control.md")).read_text(encoding="utf-8")
    for public in module.__all__:
        assert hasattr(module, public)
        assert re.search(rf"`{public}\b|\b{public}\(", page), public


def test_help_does_not_import_sympy():
    script = (
        "import sys\nfrom derivations.cli.app import app\n"
        "app(['--help'], standalone_mode=False)\nassert 'sympy' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "prove" in done.stdout
