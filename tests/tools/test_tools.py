"""The lint and the choice of tests, on a small project with a copy of the tools."""
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NULL_AS_ZERO = "inline int* nothing() {\n    return 0;\n}\n"
FILES = {
    ".gitignore": "build\n",
    "core/low/low.h": "#pragma once\n\nnamespace low {\nint one();\n}\n",
    "core/low/low.cpp": '#include "core/low/low.h"\n\nint low::one() {\n    return 1;\n}\n',
    "core/low/more.cpp": '#include "core/low/low.h"\n\nint two() {\n    return low::one() + 1;\n}\n',
    "core/high/high.h": "#pragma once\n\nint three();\n",
    "core/high/high.cpp": '#include "core/high/high.h"\n\n#include "core/low/low.h"\n\nint three() {\n    return low::one() + 2;\n}\n',
    "tests/low_test.cpp": '#include "core/low/low.h"\n\nint main() {\n    return low::one();\n}\n\n#include "low_test.moc"\n',
    "tests/high_test.cpp": '#include "core/high/high.h"\n\nint main() {\n    return three();\n}\n',
}


class Project:
    def __init__(self, root):
        self.root = root
        shutil.copytree(ROOT / "tools", root / "tools")
        for name in (".clang-tidy", ".clang-format"):
            shutil.copy(ROOT / name, root)
        for name, text in FILES.items():
            self.append(name, text)
        (root / "build/views/core").mkdir(parents=True)
        (root / "build/views/core/core").symlink_to(root / "core")
        command = f"c++ -std=c++20 -I{root}/build/views/core"
        entries = [{"file": str(root / name), "command": command} for name in FILES if name.endswith(".cpp")]
        self.append("build/compile_commands.json", json.dumps(entries))
        subprocess.run(["git", "init", "-q"], cwd=root, check=True)
        self.commit()

    def append(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        with open(self.root / name, "a") as file:
            file.write(text)

    def commit(self):
        subprocess.run(["git", "add", "."], cwd=self.root, check=True)
        subprocess.run(["git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "A change"], cwd=self.root, check=True)

    def run(self, tool, *arguments):
        return subprocess.run([sys.executable, "-B", f"tools/{tool}.py", *arguments], cwd=self.root, capture_output=True, text=True)

    def findings(self, *arguments):
        done = self.run("lint", *(arguments or [name for name in FILES if name.endswith(".cpp")]))
        found = set(re.findall(rf"^{self.root}/(\S+:\d+:\d+): error: .*\[([a-z-]+)", done.stdout, re.MULTILINE))
        assert (done.returncode != 0) == bool(found), done.stdout + done.stderr
        self.said = done.stdout
        return found

    def chosen(self, **costs):
        lines = [f"add_test({name} true)\nset_tests_properties({name} PROPERTIES LABELS tests/{name}.cpp COST {costs.get(name, 1)})\n"
                 for name in ("high_test", "low_test")]
        (self.root / "build/CTestTestfile.cmake").write_text("".join(lines))
        done = self.run("change")
        assert done.returncode == 0, done.stderr
        self.said = done.stderr
        return done.stdout.split()


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return Project(tmp_path / "project")


def test_clean_sources_pass_as_units_and_are_then_cached(project):
    assert project.findings() == set()
    assert "5 passed" in project.said and "slower" not in project.said
    assert project.findings() == set()
    assert "5 cached" in project.said


@pytest.mark.parametrize("name", ["core/low/low.cpp", "core/low/more.cpp", "core/low/low.h", "tests/low_test.cpp"])
def test_a_fault_is_found_at_its_own_line_until_it_is_mended(project, name):
    assert project.findings() == set()
    project.append(name, "\n" + NULL_AS_ZERO)
    line = FILES[name].count("\n") + 3
    for files in ([], [name], ["--change"], []):
        assert project.findings(*files) == {(f"{name}:{line}:12", "modernize-use-nullptr")}


def test_an_unused_declaration_is_not_excused_by_a_use_in_another_source(project):
    project.append("core/low/low.cpp", "\nusing low::one;\n")
    project.append("core/low/more.cpp", "\nusing low::one;\n\nint again() {\n    return one();\n}\n")
    assert project.findings() == {("core/low/low.cpp:7:12", "misc-unused-using-decls")}


def test_sources_whose_names_clash_are_linted_apart(project):
    for name in ("core/low/low.cpp", "core/low/more.cpp"):
        project.append(name, "\nconstexpr int kLimit = 1;\n")
    assert project.findings() == set()
    assert "more.cpp" in project.said
    project.append("core/low/low.cpp", "\n// Changed.\n")
    project.append("core/low/more.cpp", "\n" + NULL_AS_ZERO)
    assert project.findings() == {("core/low/more.cpp:10:12", "modernize-use-nullptr")}


def test_a_source_that_does_not_compile_fails(project):
    project.append("core/low/more.cpp", "\nint four = absent;\n")
    assert project.findings() == {("core/low/more.cpp:7:12", "clang-diagnostic-error")}


def test_tests_are_chosen_nearest_first_while_they_fit(project):
    project.append("core/low/low.cpp", "// Changed.\n")
    assert project.chosen() == ["low_test", "high_test"]
    assert project.chosen(low_test=1000) == ["low_test"]
    assert "high_test" in project.said


def test_the_last_commit_counts_only_if_nothing_is_uncommitted(project):
    project.append("core/high/high.cpp", "// Changed.\n")
    project.commit()
    assert project.chosen() == ["high_test"]
    project.append("notes.txt", "Nothing reads this.\n")
    assert project.chosen() == []
