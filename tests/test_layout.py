"""Data flows one way: each folder imports only from those before it."""

import ast
from pathlib import Path

import pytest

import vivarium_alzheimers

PACKAGE = Path(vivarium_alzheimers.__file__).parent
STAGES = (
    *("support", "settings", "model", "equations", "data", "results", "components", "mslt"),
    *(
        "solutions",
        "runner",
        "analysis",
        "economics",
        "groups",
        "report",
        "study",
        "explore",
        "cli",
    ),
)
MAY_IMPORT_VIVARIUM = ("components/", "data/artifact/store.py", "runner/")
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.glob("*/**/*.py"))


def imports(module):
    """Every dotted name that it imports, inside functions too."""
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_module_lies_in_a_stage():
    assert [path.name for path in PACKAGE.glob("*.py")] == ["__init__.py"]
    assert {module.parts[0] for module in MODULES} <= set(STAGES)


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_imports_nothing_from_a_later_one(stage):
    later = STAGES[STAGES.index(stage) + 1 :]
    backward = [
        (str(module), ".".join(name))
        for module in MODULES
        if module.parts[0] == stage
        for name in imports(module)
        if name[0] == PACKAGE.name and name[1] in later
    ]
    assert backward == []


def test_only_the_components_the_store_and_the_runner_import_vivarium():
    using = [m.as_posix() for m in MODULES if any(name[0] == "vivarium" for name in imports(m))]
    assert using
    assert [name for name in using if not name.startswith(MAY_IMPORT_VIVARIUM)] == []
