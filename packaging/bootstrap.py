"""Set up everything that deviz needs, then start, test or build it. Standard library only.

python3 packaging/bootstrap.py run [arguments of deviz]
python3 packaging/bootstrap.py test [arguments of pytest]
python3 packaging/bootstrap.py slow
python3 packaging/bootstrap.py check
python3 packaging/bootstrap.py build
python3 packaging/bootstrap.py wheels
"""

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
CONSTRAINTS = ROOT / "packaging" / "constraints.txt"
CHECKS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
ON_ALL_CORES = ("--numprocesses=auto", "--maxprocesses=8", "--dist=loadfile")
TIERS = {"test": "not slow", "slow": "slow"}
EXTRAS = {"run": "", "build": "build", "wheels": "build"} | dict.fromkeys([*TIERS, "check"], "dev")
# The programs that the tests and the build call on Linux, with their Debian packages.
TOOLS = {"Xvfb": "xvfb", "xauth": "xauth", "objdump": "binutils", "xz": "xz-utils"}
NOTO_SANS = Path("/usr/share/fonts/truetype/noto/NotoSans-Regular.ttf")  # a slow test chooses it


def install_system_packages(with_tools: bool, with_fonts: bool) -> None:
    packages = runpy.run_path(str(ROOT / "deviz/gui/app/system.py"))["missing_packages"]()
    if sys.platform == "linux":
        if not any(Path("/usr/share/fonts").rglob("*.[to]tf")):
            packages.append("fonts-dejavu-core")
        if with_tools:
            packages += [package for tool, package in TOOLS.items() if not shutil.which(tool)]
    if sys.platform == "linux" and with_fonts and not NOTO_SANS.exists():
        packages.append("fonts-noto-core")
    if not packages:
        return
    listed, as_root = " ".join(packages), os.geteuid() == 0
    if not shutil.which("apt-get") or not (
        as_root or agrees(f"Install {listed} with sudo apt-get?")
    ):
        print(f"deviz may not work without these Debian packages: {listed}", file=sys.stderr)
        return
    apt = [*([] if as_root else ["sudo"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    subprocess.run([*apt, "update"], check=False, stdout=sys.stderr)  # one stale source is no harm
    subprocess.run([*apt, "install", "-y", *packages], check=True, stdout=sys.stderr)


def agrees(question: str) -> bool:
    return sys.stdin.isatty() and input(f"{question} [y/N] ").strip().lower() in ("y", "yes")


def install_environment(extra: str) -> None:
    """Only when the requirements have changed since the last time."""
    requirements = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    digest = hashlib.sha256(requirements + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / (f"installed-{extra}" if extra else "installed")
    for enough in (stamp, ENVIRONMENT / "installed-dev"):  # dev holds all the rest
        if enough.is_file() and enough.read_text("ascii") == digest:
            return
    if not shutil.which("pip", path=SCRIPTS):
        if importlib.util.find_spec("ensurepip") is None:
            sys.exit("This Python cannot make environments; run: sudo apt install python3-venv")
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    project = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip: list[str | Path] = [
        SCRIPTS / "python",
        "-m",
        "pip",
        "install",
        "--disable-pip-version-check",
    ]
    subprocess.run([*pip, "-c", CONSTRAINTS, "-e", project], check=True, stdout=sys.stderr)
    stamp.write_text(digest, "ascii")


def main(verb: str = "", *arguments: str) -> int:
    if verb not in EXTRAS:
        sys.exit(__doc__)
    if not (3, 11) <= sys.version_info[:2] <= (3, 14):
        sys.exit(f"deviz needs Python 3.11 to 3.14, and this is {sys.version.split()[0]}.")
    install_system_packages(verb != "run", verb == "slow")
    install_environment(EXTRAS[verb])
    if verb == "run":
        return subprocess.call([SCRIPTS / "deviz", *arguments])
    if verb in ("build", "wheels"):
        return subprocess.call([SCRIPTS / "python", ROOT / "packaging" / f"{verb}.py"])
    commands: Sequence[list[str]] = CHECKS
    if verb in TIERS:
        commands = [["pytest", *(arguments or (*ON_ALL_CORES, "-m", TIERS[verb]))]]
    statuses = [subprocess.call([SCRIPTS / tool, *rest], cwd=ROOT) for tool, *rest in commands]
    return int(any(statuses))


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The set-up failed: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
