"""The layers, which each package's docstring states, and the public surface."""

import ast
import inspect
import re
from collections import Counter
from graphlib import TopologicalSorter

import click
from support import ROOT

import pychunk
from pychunk.cli import COMMANDS, cli

PACKAGE = ROOT / "src" / "pychunk"
LEARNERS = {path.parent.name for path in PACKAGE.glob("learners/*/__init__.py")}
LAYER = {
    path.parent.name: int(re.search(r"^Layer (\d)\.$", path.read_text("utf-8"), re.MULTILINE)[1])
    for path in PACKAGE.glob("*/__init__.py")
}
MODULES = {
    path.relative_to(PACKAGE).parts: ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("*/**/*.py")
}
NAMED_TUPLE_METHODS = {"_replace", "_asdict", "_fields"}


def imports():
    """(importer, imported), each as its path below the package."""
    for importer, tree in MODULES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for first, *imported in ((prefix + name.name).split(".") for name in node.names):
                    if first == "pychunk" and imported and imported[0] in LAYER:
                        yield importer, imported


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in NAMED_TUPLE_METHODS


def foreign_private_names(trees):
    """Those that these modules use and none of them defines."""
    nodes = [node for tree in trees for node in ast.walk(tree)]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
    defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    defined |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    defined |= {
        node.attr
        for node in attributes
        if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
    }
    return {ast.unparse(node) for node in attributes if node.attr not in defined} - {"os._exit"}


def test_the_root_holds_only_private_modules():
    assert [path.name for path in PACKAGE.glob("*.py*") if not path.name.startswith("_")] == []


def test_imports_point_one_way():
    pairs = list(imports())
    assert len(pairs) > 500
    assert [(a, b) for a, b in pairs if a[0] != b[0] and LAYER[a[0]] <= LAYER[b[0]]] == []
    on_learners = {(a[1], b[1]) for a, b in pairs if a[0] == b[0] == "learners" and b[1] in LEARNERS - {a[1]}}
    assert on_learners == set()


def import_graph():
    """With the imports inside functions, and those for type checking alone."""
    paths = {
        ".".join(("pychunk", *path.relative_to(PACKAGE).with_suffix("").parts)).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            for name in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                whole = f"{node.module}.{name.name}" if isinstance(node, ast.ImportFrom) else name.name
                if whole not in ("pychunk._core", "pychunk._edge"):
                    graph[module] |= {whole if whole in paths else whole.rpartition(".")[0]} & paths.keys()
    return graph


def test_there_is_no_circle_of_imports():
    graph = import_graph()
    assert "pychunk.text.markdown" in graph["pychunk.text.scanning"]
    TopologicalSorter(graph).prepare()


def test_no_folder_has_more_than_sixteen_modules():
    sources = (path for path in (ROOT / "src").rglob("*") if path.suffix in (".py", ".pyx", ".cpp", ".hpp"))
    sizes = Counter(module.parent for module in {path.with_suffix("") for path in sources})
    assert max(sizes.values()) <= 16, sizes.most_common(1)


def test_no_package_uses_the_underscore_names_of_another():
    assert foreign_private_names([ast.parse("model._fit(corpus)")]) == {"model._fit"}
    assert [(a, b) for a, b in imports() if any(map(is_private, b))] == []
    for package in LAYER:
        assert foreign_private_names([tree for path, tree in MODULES.items() if path[0] == package]) == set()


def test_kernels_build_on_the_corpus_alone_and_never_see_python():
    builds_on = {
        "util": [],
        "markup": [],
        "text": ["corpus", "markup"],
        "pipeline": ["corpus", "text", "weighted"],
    }
    for path in (ROOT / "src" / "tbl_core").glob("*/*pp"):
        folders = set(re.findall(r'#include ["<](\w+)/', path.read_text())) - {"sys"}
        allowed = {"util", path.parent.name, *builds_on.get(path.parent.name, ["corpus"])}
        assert path.parent.name == "bindings" or folders <= allowed, path


def arguments(name, function):
    yield name
    for position, (key, parameter) in enumerate(inspect.signature(function).parameters.items()):
        place = "" if parameter.kind == parameter.KEYWORD_ONLY else f"{position}:"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}{key}{default})"


def public_surface():
    for name in pychunk.__all__:
        found = getattr(pychunk, name)
        is_model = hasattr(found, "fit")
        yield from arguments(name, found) if is_model or inspect.isfunction(found) else [name]
        members = [member for member in dir(found) if member[0] != "_"] if is_model or name == "Chunk" else []
        for member in members + ["from_sentences", "chunks", "columns", "tokens", "with_column"] * (
            name == "Corpus"
        ):
            attribute = getattr(found, member)
            if inspect.isfunction(attribute):
                yield from arguments(f"{name}.{member}", attribute)
            elif member not in getattr(found, "__dataclass_fields__", ()):
                yield f"{name}.{member}"
    for name in COMMANDS:
        yield f"pychunk {name}"
        for option in cli.get_command(click.Context(cli), name).params:
            for flag in option.opts if isinstance(option, click.Option) else ():
                yield from (
                    f"pychunk {name} {flag} {choice}".strip()
                    for choice in getattr(option.type, "choices", [""])
                )


def test_the_public_names_and_flags_are_those_listed():
    assert sorted(public_surface()) == (ROOT / "tests" / "public_surface.txt").read_text().splitlines()


def test_only_the_command_line_compares_with_a_learners_name():
    comparing = {
        "/".join(path)
        for path, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare)
        and any(isinstance(inner, ast.Constant) and inner.value in LEARNERS for inner in ast.walk(node))
    }
    assert comparing == {"cli/shared/learner_options.py"}
