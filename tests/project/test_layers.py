"""Imports point down the list of layers, and no source runs text as code."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[2] / "derive"
LAYERS = [
    {"__main__", "__init__"},
    {"_cli"},
    {"_api", "_schema"},
    {"_variants", "_check"},
    {"_render"},
    {"_solve"},
    {"_problem"},
    {"_elements"},
    {"_laws"},
    {"_steps"},
    {"_figure"},
    {"_algebra"},
    {"_notation"},
    {"_units"},
    {"_files", "_budget"},
    {"_errors"},
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}
TREES = {
    path.relative_to(PACKAGE): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")
}


def imported_layers(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("derive."))


def test_imports_point_down():
    upward = [
        (str(path), layer)
        for path, tree in TREES.items()
        for layer in imported_layers(tree)
        if layer != (own := path.parts[0].removesuffix(".py")) and DEPTH[layer] <= DEPTH[own]
    ]
    assert upward == []


def test_nothing_runs_text():
    banned = {"eval", "exec", "sympify", "parse_expr", "lambdify"}
    calls = [
        (str(path), node.lineno)
        for path, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in banned
    ]
    assert calls == []
