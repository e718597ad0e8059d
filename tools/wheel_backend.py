"""Lets pip build the Python package. It needs nothing from an index, so it works offline with Debian's tools."""
import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def project_version() -> str:
    return str(re.findall(r"project\(Transect VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def metadata() -> str:
    fields = {
        "Metadata-Version": "2.1",
        "Name": "transect",
        "Version": project_version(),
        "Summary": "Maps fields with Gaussian processes, plans surveys, and runs missions with robot teams",
        "License": "GPL-3.0-or-later",
        "Requires-Python": ">=3.10",
        "Requires-Dist": "numpy",
    }
    return "".join(f"{key}: {value}\n" for key, value in fields.items())


def wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def build_package(build: Path, package: Path) -> None:
    """The libraries and programs that the package needs go into a folder of its own."""
    options = {
        "Python_EXECUTABLE": sys.executable,
        "CMAKE_INSTALL_PREFIX": package / "runtime",
        "CMAKE_INSTALL_LIBDIR": "lib",
        "TRANSECT_PYTHON_DIR": "../..",
        "TRANSECT_TESTS": "OFF",
    }
    subprocess.run(["cmake", "-S", ROOT, "-B", build, "-G", "Ninja", *(f"-D{key}={value}" for key, value in options.items())], check=True)
    subprocess.run(["ninja", "-C", build, "-j", str(len(os.sched_getaffinity(0))), "python_package"], check=True)
    subprocess.run(["cmake", "--install", build, "--component", "python", "--strip"], check=True)


def record_line(path: Path, folder: Path) -> str:
    content = path.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path.relative_to(folder)},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    info = Path(metadata_directory, f"transect-{project_version()}.dist-info")
    info.mkdir()
    (info / "METADATA").write_text(metadata())
    (info / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: transect\nRoot-Is-Purelib: false\nTag: {wheel_tag()}\n")
    (info / "LICENSE").write_bytes((ROOT / "LICENSE").read_bytes())
    return info.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    name = f"transect-{project_version()}-{wheel_tag()}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        content = Path(scratch, "content")
        build_package(Path(scratch, "build"), content / "transect")
        record = content / prepare_metadata_for_build_wheel(str(content)) / "RECORD"
        # A wheel holds no links, so the library's names become copies.
        files = sorted(path for path in content.rglob("*") if path.is_file())
        record.write_text("".join(record_line(path, content) for path in files) + f"{record.relative_to(content)},,\n")
        with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
            for path in [*files, record]:
                wheel.write(path, path.relative_to(content))
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"transect-{project_version()}"
    archive = Path(sdist_directory, f"{name}.tar.gz").absolute()
    described = f"--add-virtual-file={name}/PKG-INFO:{metadata()}"
    subprocess.run(["git", "archive", f"--prefix={name}/", described, "-o", archive, "HEAD"], cwd=ROOT, check=True)
    return archive.name
