"""Runs clang-format and clang-tidy on all C++, and flake8 and mypy on all Python. It skips C++ files that passed as they are now."""
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "transect" / "lint"
PUBLIC_HEADERS = ROOT / "app" / "library" / "include"
FOLDERS = ("core", "widgets", "app", "tests")
PYTHON_FOLDERS = ("app", "docs", "resources", "tests", "tools")
# Tests need no annotations.
UNTYPED = ROOT / "tests" / "python"


@functools.cache
def direct_includes(path: Path) -> list[Path]:
    names = re.findall(r'^#include ["<](.+)[">]', path.read_text(), re.MULTILINE)
    return [folder / name for name in names for folder in (ROOT, PUBLIC_HEADERS) if (folder / name).is_file()]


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


def clang_flags(command: str) -> list[str]:
    """GCC's flags without its precompiled headers, output and warnings."""
    flags, words = [], iter(shlex.split(command)[1:])
    for word in words:
        if word in ("-include", "-o", "-c"):
            next(words)
        elif not word.startswith(("-W", "-O", "-fno-semantic")):
            flags.append(word)
    return flags


def flags_by_source() -> dict[Path, list[str]]:
    """A folder that is compiled as one file has its flags for each of its sources."""
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((ROOT / "build" / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = re.findall(r'^#include "(.+)"', file.read_text(), re.MULTILINE) if file.parent.name == "Unity" else [file]
        flags |= {Path(name).resolve(): clang_flags(entry["command"]) for name in names}
    return flags


def tidy(path: Path, flags: list[str], settings: bytes) -> str:
    digest = hashlib.sha256(settings + " ".join(flags).replace(str(ROOT), "").encode())
    for file in with_includes(path):
        digest.update(file.read_bytes())
    passed = CACHE / digest.hexdigest()
    if passed.exists():
        return "cached"
    result = subprocess.run(["clang-tidy", "--quiet", path, "--", *flags], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return "failed"
    passed.touch()
    return "checked"


def check_python() -> bool:
    scripts = sorted(path for folder in PYTHON_FOLDERS for path in (ROOT / folder).rglob("*.py"))
    typed = [path for path in scripts if path.parent != UNTYPED]
    stubs = sorted((ROOT / "app").rglob("*.pyi"))
    checks: dict[str, list[str | Path]] = {"flake8": [*scripts], "mypy": [f"--cache-dir={CACHE / 'mypy'}", *typed, *stubs]}
    passed = True
    for tool, options in checks.items():
        is_clean = subprocess.run([sys.executable, "-m", tool, *options], cwd=ROOT).returncode == 0
        print(f"{tool}:", "clean" if is_clean else "failed", flush=True)
        passed = passed and is_clean
    return passed


def main() -> int:
    python_is_clean = check_python()
    files = [path for folder in FOLDERS for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".cpp", ".h")]
    mode = ["-i"] if "--fix" in sys.argv else ["--dry-run", "--Werror"]
    formatted = subprocess.run(["clang-format", *mode, *files]).returncode == 0

    flags = flags_by_source()
    # Sources that only another build compiles, such as the fuzzer and the example, borrow the library's flags.
    fallback = flags[ROOT / "app" / "library" / "map.cpp"]
    settings = (ROOT / ".clang-tidy").read_bytes() + subprocess.check_output(["clang-tidy", "--version"]).split(
        b"Host"
    )[0]
    CACHE.mkdir(parents=True, exist_ok=True)
    sources = [path for path in files if path.suffix == ".cpp"]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda path: tidy(path, flags.get(path, fallback), settings), sources))
    print("clang-format:", "clean" if formatted else "differences; ./dev lint --fix mends them")
    print("clang-tidy:", ", ".join(f"{results.count(kind)} {kind}" for kind in ("checked", "cached", "failed")))
    return 0 if python_is_clean and formatted and "failed" not in results else 1


sys.exit(main())
