"""The files and folders that docs/architecture.md names are those of the tree."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")
# The page gives its paths from these folders.
STARTS = [ROOT, ROOT / "experiments", ROOT / "interp", ROOT / "interp/_algorithms"]


def folders_on_the_map():
    drawing = re.search(r"```text\n(.*?)```", PAGE, re.S)[1]
    folders = set()
    names = []
    for indent, name in re.findall(r"^( *)(\w+)/", drawing, re.M):
        depth = len(indent) // 2
        names = [*names[:depth], name]
        folders.add(ROOT.joinpath(*names))
    return folders


def test_every_path_exists():
    paths = re.findall(r"`([\w./]+(?:/|\.py|\.hpp|\.toml|\.txt))`", PAGE)
    assert len(paths) > 40
    missing = [path for path in paths if not any((start / path).exists() for start in STARTS)]
    assert missing == []


def test_every_folder_on_the_map_exists():
    assert [folder for folder in folders_on_the_map() if not folder.is_dir()] == []


def test_every_package_is_on_the_map():
    markers = [*ROOT.glob("interp/**/__init__.py"), *ROOT.glob("experiments/**/__init__.py")]
    packages = {marker.parent for marker in markers}
    assert packages - folders_on_the_map() == set()


def test_a_name_is_defined_in_the_file_that_is_given_for_it():
    pairs = re.findall(r"`([\w.]+)`\s+(?:\(|in\s+)`([\w/]+\.py)`", PAGE)
    assert len(pairs) > 10
    for dotted_name, path in pairs:
        file = next(start / path for start in STARTS if (start / path).exists())
        name = dotted_name.split(".")[-1]
        definition = rf"^ *(def |class ){name}\b|^{name}\b"
        assert re.search(definition, file.read_text("utf-8"), re.M), (dotted_name, path)
