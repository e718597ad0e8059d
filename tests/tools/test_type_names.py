"""Two types of one name compile and link without a word, and then share each other's inline code."""
import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OPENING = re.compile(r"namespace ?([\w:]*) \{$")
DEFINITION = re.compile(r"(?:struct|class|enum class|enum) ([\w:]+)(?: final)?(?: :[^;]*)? \{")


def linked_types(text):
    """The full names of the types that other files can meet. It relies on clang-format's layout."""
    namespaces = []
    for line in text.splitlines():
        if opening := OPENING.match(line):
            namespaces.append(opening[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (definition := DEFINITION.match(line)) and "" not in namespaces:
            yield "::".join([*namespaces, definition[1]])


def test_types_are_found_with_their_namespaces():
    text = "namespace a {\nnamespace {\nstruct Own {\n}  // namespace\nclass B;\nclass C final : D {\n}  // namespace a"
    assert list(linked_types(text)) == ["a::C"]


def test_no_two_types_have_one_name():
    files = defaultdict(list)
    for folder in ("core", "widgets", "app"):
        for path in [*(ROOT / folder).rglob("*.h"), *(ROOT / folder).rglob("*.cpp")]:
            for name in linked_types(path.read_text()):
                files[name].append(str(path.relative_to(ROOT)))
    assert "transect::Region" in files
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}
