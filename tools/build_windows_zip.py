"""Build the zip that an office unpacks: Python, pavexl and every dependency, with their licences.

It runs on any system that has pip, and takes the Windows wheels from pip's index. Python itself is
the "Windows embeddable package (64-bit)" of python.org, which you download.
"""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory

CHECKOUT = Path(__file__).resolve().parents[1]
# pip reads a dependency's "only on Windows" for the system that it runs on, not for the target.
WINDOWS_ONLY = ("pywin32", "colorama")
# Never loaded by pavexl. xlwings' "pro" and "xlwingslib" are not under its BSD licence.
LEFT_OUT = (
    "bin",
    "adodbapi",
    "isapi",
    "pythonwin",
    "PyWin32.chm",
    "win32*/[dD]emos",
    "win32*/test",
    "numpy/**/tests",
    "numpy/_core/include",
    "**/*.pyi",
    "xlwings/pro",
    "xlwings/xlwingslib*",
)
_LICENCE_NAME = re.compile("licen[cs]e|copying|notice", re.IGNORECASE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddable", type=Path, help="python-3.x.y-embed-amd64.zip")
    parser.add_argument("--sha256", required=True, help="its hash, as python.org publishes it")
    parser.add_argument("--into", type=Path, default=Path("dist"), help="default: dist")
    arguments = parser.parse_args()
    print(build(arguments.embeddable, arguments.sha256, arguments.into))


def build(embeddable: Path, sha256: str, into: Path) -> Path:
    _check_hash(embeddable, sha256)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "pavexl")
        python, packages = folder / "python", folder / "python" / "Lib" / "site-packages"
        python_version = _unpack_python(embeddable, python)
        _install_packages(packages, python_version, Path(scratch, "wheel"))
        # xlwings starts Python with -B, which would have every click compile every module again.
        (packages / "keep-bytecode.pth").write_text("import sys; sys.dont_write_bytecode = False\n")
        # xlwings' VBA looks for its DLL beside python.exe.
        for dll in packages.glob("xlwings*.dll"):
            dll.rename(python / dll.name)
        for pattern in LEFT_OUT:
            for path in list(packages.glob(pattern)):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        _gather_licences(python, python_version, packages, folder / "licences")
        shutil.copytree(CHECKOUT / "templates" / "zip", folder, dirs_exist_ok=True)
        (ours,) = distributions(name="pavexl", path=[str(packages)])
        name = into.resolve() / f"pavexl-{ours.version}-windows"
        return Path(shutil.make_archive(str(name), "zip", folder))


def _check_hash(path: Path, sha256: str) -> None:
    if not path.is_file():
        sys.exit(f"There is no file {path}.")
    found = hashlib.sha256(path.read_bytes()).hexdigest()
    if found != sha256.strip().lower():
        sys.exit(f"{path} does not have the SHA-256 given. Download it from python.org again.")


def _unpack_python(embeddable: Path, python: Path) -> str:
    """Gives its version, such as 3.13."""
    if zipfile.is_zipfile(embeddable):
        shutil.unpack_archive(embeddable, python, "zip")
    search_path = next(python.glob("python3*._pth"), None)
    if search_path is None or not _is_for_x64(python / "python.exe"):
        sys.exit(f"{embeddable} is not the embeddable package for 64-bit Windows (amd64).")
    # "import site" runs pywin32's .pth file. The user's own Python settings are still ignored.
    lines = (f"{search_path.stem}.zip", ".", r"Lib\site-packages", "import site")
    search_path.write_text("\n".join(lines), encoding="ascii", newline="\r\n")
    return "3." + search_path.stem.removeprefix("python3")


def _is_for_x64(program: Path) -> bool:
    data = program.read_bytes()
    header = int.from_bytes(data[0x3C:0x40], "little")
    return data[header : header + 6] == b"PE\0\0\x64\x86"


def _install_packages(packages: Path, python_version: str, wheels: Path) -> None:
    _pip("wheel", "--no-deps", "--wheel-dir", wheels, CHECKOUT)
    target = [
        "--target",
        str(packages),
        "--platform",
        "win_amd64",
        "--python-version",
        python_version,
    ]
    _pip(
        "install", *target, "--only-binary=:all:", "--no-compile", *wheels.iterdir(), *WINDOWS_ONLY
    )
    # It records the path of the wheel on the machine that built the zip.
    next(packages.glob("pavexl-*/direct_url.json")).unlink()


def _pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)


def _gather_licences(python: Path, python_version: str, packages: Path, licences: Path) -> None:
    (licences / f"Python-{python_version}").mkdir(parents=True)
    shutil.copy(python / "LICENSE.txt", licences / f"Python-{python_version}")
    for package in distributions(path=[str(packages)]):
        paths = [packages / each for each in package.files or () if _LICENCE_NAME.search(str(each))]
        texts = [each for each in paths if each.is_file() and each.suffix != ".py"]
        if not texts and package.name != "pavexl":
            sys.exit(f"{package.name} comes with no licence, so it cannot be passed on.")
        folder = licences / f"{package.name}-{package.version}"
        for number, text in enumerate(texts, 1):
            folder.mkdir(exist_ok=True)
            shutil.copy(text, folder / f"{number}-{text.name}")


if __name__ == "__main__":
    main()
