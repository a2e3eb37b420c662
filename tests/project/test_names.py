"""Each name of a class or a type has one meaning in the package."""

import ast
from collections import defaultdict

from support.paths import ROOT


def type_names(path):
    """Its classes, and the aliases and type variables that are spelled like one."""
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            yield node.targets[0].id


def test_no_two_files_define_one_name():
    # The independent checkers share no code with the package, and so have names of their own.
    checkers = {"check_tables", "check_points.py"}
    files = [*ROOT.glob("fekete_ref/**/*.py"), *ROOT.glob("verification/**/*.py")]
    homes = defaultdict(list)
    for path in (path for path in files if not checkers & set(path.parts)):
        for name in type_names(path):
            if name[0].isupper() and not name.isupper():
                homes[name].append(str(path.relative_to(ROOT)))
    assert len(homes) > 100
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
