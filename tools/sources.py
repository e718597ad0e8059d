"""The project's files, and which includes which."""
import functools
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PUBLIC_HEADERS = ROOT / "app" / "library" / "include"
CPP_FOLDERS = ("core", "widgets", "app", "tests")
PYTHON_FOLDERS = ("app", "docs", "resources", "tests", "tools")


@functools.cache
def cpp_files() -> list[Path]:
    return [path for folder in CPP_FOLDERS for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".cpp", ".h")]


def python_files() -> list[Path]:
    return [path for folder in PYTHON_FOLDERS for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".py", ".pyi")]


@functools.cache
def direct_includes(path: Path) -> list[Path]:
    names = re.findall(r'^#include ["<](.+)[">]', path.read_text(), re.MULTILINE)
    return [folder / name for name in names for folder in (ROOT, PUBLIC_HEADERS) if (folder / name).is_file()]


@functools.cache
def with_includes(path: Path) -> list[Path]:
    """The file and every header of the project that it reaches."""
    found: set[Path] = set()
    pending = [path]
    while pending:
        file = pending.pop()
        if file not in found:
            found.add(file)
            pending += direct_includes(file)
    return sorted(found)


def own_source(header: Path) -> Path | None:
    """The source of the header's name, or else the one that reaches it with the fewest other headers."""
    users = [path for path in cpp_files() if path.suffix == ".cpp" and header in with_includes(path)]
    users.sort(key=lambda path: (path.stem != header.stem, len(with_includes(path))))
    return users[0] if users else None
