"""Make the static site that runs gfkit in a browser.

Usage: python web/build.py FOLDER

Needs pip, and Node with npm. Pyodide and the wheels come through those two, from wherever they are set to look.
"""

from __future__ import annotations

import gzip
import hashlib
import io
import json
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from html.parser import HTMLParser
from pathlib import Path

PYODIDE, PYTHON, PLATFORM = "314.0.8", "3.14", "pyemscripten_2026_0_wasm32"

WEB = Path(__file__).resolve().parent
ROOT = WEB.parent
PACKAGES = ("gfkit", "kernel", "asymptotics", "gf")
RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")
MANIFEST = "gfkit-site.json"
_TRIED = ("paths", "grammar", "formula")  # Quick examples, which between them import what the others do.
_UNUSED = shutil.ignore_patterns("__pycache__", "tests", "benchmarks", "*.pyi", "*.pxd", "*.h", "*.a", "*.data")


class Failure(Exception):
    """Why there is no site."""


def build(folder: Path) -> None:
    """The folder must be new, empty, or a site from an earlier build. Other files in that stay."""
    if folder.exists() and not (folder / MANIFEST).is_file() and (folder.is_file() or any(folder.iterdir())):
        raise Failure(f"{folder} exists, and is no site of gfkit's. Name a new or empty folder.")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        print("Fetching Pyodide and the wheels", flush=True)
        pyodide = fetch_pyodide(work)
        fetch_wheels(WEB / "requirements.txt", work / "wheels")
        shutil.copytree(work / "wheels", work / "libraries", ignore=_UNUSED)
        for package in PACKAGES:
            shutil.copytree(ROOT / package, work / "gfkit" / package, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(WEB / "answers.py", work / "gfkit")
        print("Compiling to bytecode, and trying a few examples", flush=True)
        mounts = {name: work / name for name in ("libraries", "gfkit")} | {"web": WEB, "work": work}
        texts = [examples()[kind] for kind in _TRIED]
        _run(python_command(pyodide, pyodide / "python_stdlib.zip", mounts, "/web/precompile.py", *texts))
        _write(folder, work, pyodide)
    print(f"The site is in {folder}")


def fetch_pyodide(work: Path) -> Path:
    _run([_program("npm"), "pack", "--silent", "--pack-destination", work, f"pyodide@{PYODIDE}"])
    (folder := work / "pyodide").mkdir()
    with tarfile.open(work / f"pyodide-{PYODIDE}.tgz") as archive:
        for name in (*RUNTIME, "python_stdlib.zip"):
            (folder / name).write_bytes(archive.extractfile(f"package/{name}").read())  # type: ignore[union-attr]
    return folder


def fetch_wheels(requirements: Path, target: Path) -> None:
    """Those for Pyodide's platform, unpacked."""
    with tempfile.TemporaryDirectory() as wheels:
        options = ["--no-deps", "--only-binary", ":all:", "--platform", PLATFORM, "--python-version", PYTHON]
        _run([sys.executable, "-m", "pip", "download", *options, "-r", requirements, "-d", wheels])
        for wheel in Path(wheels).iterdir():
            shutil.unpack_archive(wheel, target, "zip")


def python_command(pyodide: Path, stdlib: Path, mounts: Mapping[str, Path], *argv: str) -> list[str]:
    """Runs a script under Pyodide in Node. Each mount is a folder there, under / and on Python's path."""
    job = {"pyodide": pyodide, "stdlib": stdlib, "mounts": mounts, "argv": argv}
    return [_program("node"), str(WEB / "python.mjs"), json.dumps(job, default=str)]


def examples() -> dict[str, str]:
    """The text behind each of the page's buttons, by its `data-kind`."""
    found: dict[str, str] = {}

    class Buttons(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            if kind := dict(attrs).get("data-kind"):
                found[kind] = dict(attrs)["value"] or ""

    Buttons().feed((WEB / "page" / "index.html").read_text("utf-8"))
    return found


def _write(folder: Path, work: Path, pyodide: Path) -> None:
    """A large file has its version or its hash in its name, so that no browser's cache can mix two builds."""
    runtime = f"pyodide-{PYODIDE}"
    for pattern in ("libraries-*.bin", "gfkit-*.bin", "python-*.zip"):
        for stale in folder.glob(pattern):
            stale.unlink()
    shutil.copytree(WEB / "page", folder, dirs_exist_ok=True)
    shutil.copy(ROOT / "gfkit/render/documents/page.css", folder / "report.css")
    (folder / runtime).mkdir(exist_ok=True)
    for name in RUNTIME:
        shutil.copy(pyodide / name, folder / runtime)
    (folder / "licences.txt").write_text("\n\n".join(_licences(work / "wheels")), "utf-8")

    def stored(name: str, data: bytes) -> dict[str, object]:
        (file := folder / name.format(hashlib.sha256(data).hexdigest()[:12])).write_bytes(data)
        return {"file": file.name, "size": len(data)}

    manifest = {
        "pyodide": runtime,
        "stdlib": stored("python-{}.zip", _standard_library(pyodide / "python_stdlib.zip", work / "stdlib"))["file"],
        "packs": {name: stored(name + "-{}.bin", _packed(work / name)) for name in ("libraries", "gfkit")},
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=1), "utf-8")


def _files(folder: Path) -> Iterable[tuple[str, bytes]]:
    """Bytecode is marked as that which Python does not compare with its source, whose date is lost on the way."""
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        data = path.read_bytes()
        if path.suffix == ".pyc":
            data = data[:4] + (1).to_bytes(12, "little") + data[16:]
        yield path.relative_to(folder).as_posix(), data


def _packed(folder: Path) -> bytes:
    """A tar file in gzip, which a browser inflates by itself. Under that name, some hosts would do so on the way."""
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, data in _files(folder):
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return gzip.compress(packed.getvalue(), 6, mtime=0)


def _standard_library(original: Path, bytecode: Path) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(original.read_bytes()), "a") as archive:
        for name, data in _files(bytecode):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _licences(wheels: Path) -> Iterable[str]:
    def headed(title: str, path: Path) -> str:
        return f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{path.read_text('utf-8', 'replace')}"

    yield headed("gfkit", ROOT / "LICENSE")
    yield headed(f"Pyodide {PYODIDE}, and what comes without a licence file", WEB / "notices.txt")
    if (python := Path(sysconfig.get_path("stdlib"), "LICENSE.txt")).is_file():
        yield headed("Python", python)
    for info in sorted(wheels.glob("*.dist-info")):
        for path in sorted(info.rglob("*")):
            if path.is_file() and (info / "licenses" in path.parents or path.name.startswith("LICENSE")):
                yield headed(f"{info.stem}: {path.relative_to(info).as_posix()}", path)


def _program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise Failure(f"{name} is not installed. It comes with Node.js, of which version 20 or later is needed.")


def _run(command: Sequence[str | Path]) -> None:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))[:200]} failed:\n{(done.stdout + done.stderr)[-4000:]}")


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        build(Path(sys.argv[1]))
    except (Failure, OSError) as failure:
        sys.exit(f"error: {failure}")
