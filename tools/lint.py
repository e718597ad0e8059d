#!/usr/bin/python3 -B
"""Runs clang-format and clang-tidy on C++, and flake8 and mypy on Python. It needs a configured build, and nothing compiled.

    tools/lint.py            all files
    tools/lint.py FILE ...   these files. A header is linted through its own source
    tools/lint.py --change   the files of the uncommitted change, or else of the last commit
"""
import argparse
import subprocess
import sys
from pathlib import Path

import tidy
from change import changed_files
from sources import ROOT, cpp_files, own_source, python_files

# Tests need no annotations.
UNTYPED = (ROOT / "tests" / "python", ROOT / "tests" / "tools")


def passes(tool: str, command: list[str | Path]) -> bool:
    is_clean = subprocess.run(command, cwd=ROOT).returncode == 0
    print(f"{tool}:", "clean" if is_clean else "failed", flush=True)
    return is_clean


def check_python(files: list[Path]) -> bool:
    scripts = [path for path in files if path.suffix == ".py"]
    is_styled = not scripts or passes("flake8", [sys.executable, "-m", "flake8", *scripts])
    # A change of one file's types can break another, so mypy takes them all.
    typed = [path for path in python_files() if path.parent not in UNTYPED]
    is_typed = passes("mypy", [sys.executable, "-m", "mypy", f"--cache-dir={tidy.CACHE / 'mypy'}", *typed])
    return is_styled and is_typed


def check_cpp(files: list[Path], fix: bool) -> bool:
    mode = ["-i"] if fix else ["--dry-run", "--Werror"]
    is_formatted = passes("clang-format", ["clang-format", *mode, *files])
    if not is_formatted:
        print("./dev lint --fix mends the format.")
    sources = {path if path.suffix == ".cpp" else own_source(path) for path in files}
    is_tidy = tidy.check(sorted(source for source in sources if source))
    return is_formatted and is_tidy


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--change", action="store_true")
    parser.add_argument("--fix", action="store_true", help="mend the format of C++")
    arguments = parser.parse_args()

    files = [path.resolve() for path in arguments.files]
    for path in files:
        if not path.is_file() or not path.is_relative_to(ROOT):
            parser.error(f"{path} is not a file of the project")
    if arguments.change:
        files += changed_files()
    elif not files:
        files = cpp_files() + python_files()

    python = [path for path in python_files() if path in files]
    cpp = [path for path in cpp_files() if path in files]
    python_is_clean = not python or check_python(python)
    cpp_is_clean = not cpp or check_cpp(cpp, arguments.fix)
    return 0 if python_is_clean and cpp_is_clean else 1


if __name__ == "__main__":
    sys.exit(main())
