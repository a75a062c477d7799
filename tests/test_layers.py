"""Imports go one way."""

import ast
import graphlib
from collections import defaultdict

import pytest
from cases import ROOT

ORDER = [
    "aliases",
    "internals",
    "release",
    "errors",
    "files",
    "cells",
    "settings",
    "solver",
    "property_packages",
    "weather",
]
ORDER += ["dispatch", "hourly", "costing", "unit_models", "flowsheets", "results", "optimiser", "studies", "report"]
ORDER += ["cli", "testing", "__main__", "__init__"]
PACKAGE = ROOT / "solardesal"
#: What loads old paths, old files and old subclasses. Nothing else may import `compat`.
LOADERS = {"__init__", "price_checks", "origin", "saved", "further_hooks", "hourly_account"}


def imports_in(file):
    """The path of each imported name, as a list."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def imports_of(part):
    return [
        names for file in (*PACKAGE.glob(f"{part}/**/*.py"), *PACKAGE.glob(f"{part}.py")) for names in imports_in(file)
    ]


def test_every_part_has_its_place():
    parts = {path.stem for path in PACKAGE.iterdir() if path.suffix == ".py" or (path / "__init__.py").exists()}
    assert parts == {*ORDER, "compat"}


@pytest.mark.parametrize("part", ORDER)
def test_no_import_goes_backwards(part):
    used = {names[1] for names in imports_of(part) if names[0] == "solardesal" and names[1:]}
    assert used - {"compat"} <= set(ORDER[: ORDER.index(part) + 1])


def test_only_the_loaders_import_what_is_kept_for_old_releases():
    users = (file for file in PACKAGE.rglob("*.py") if ["solardesal", "compat"] in (x[:2] for x in imports_in(file)))
    assert {file.stem for file in users if file.parent.name != "compat"} <= LOADERS


@pytest.mark.parametrize("package", ["unit_models", "flowsheets", "flowsheets/parts", "costing", "studies"])
def test_no_folder_is_in_a_circle_of_imports(package):
    """Each file that lies beside the folders counts as a folder of its own."""
    start, needs = ["solardesal", *package.split("/")], defaultdict(set)
    for file in (PACKAGE / package).rglob("*.py"):
        own = file.relative_to(PACKAGE / package).parts[0].removesuffix(".py")
        needs[own] |= {names[len(start)] for names in imports_in(file) if names[:-1][: len(start)] == start} - {own}
    needs["price_checks"].discard("inputs")  # for its annotations alone
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > 2


def test_plants_rest_on_parts_and_parts_on_the_assembly():
    for folder, later in {"solving": "assembly parts plants", "assembly": "parts plants", "parts": "plants"}.items():
        used = {names[2] for names in imports_of(f"flowsheets/{folder}") if names[:2] == ["solardesal", "flowsheets"]}
        assert not used & {*later.split(), "catalogue"}


def test_the_hourly_layers_use_no_pyomo_and_the_solver_no_desalination():
    used = {names[0] for part in ("weather", "dispatch", "hourly") for names in imports_of(part)}
    assert not used & {"pyomo", "idaes", "watertap"}
    assert {names[1] for names in imports_of("solver") if names[0] == "solardesal"} <= {"solver", "errors", "internals"}
