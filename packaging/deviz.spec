"""PyInstaller's recipe for all three systems. build.py runs it."""

import sys

from standalone import contents, icons, linux, macos, notices
from standalone.project import PACKAGING, ROOT, VERSION, WORK

analysis = Analysis(
    [str(PACKAGING / "entry.py")],
    pathex=[str(ROOT)],
    hiddenimports=contents.wanted_modules(),
    excludes=contents.unwanted_modules(),
    noarchive=sys.platform == "win32",  # its two programs would each hold all the modules, 19 MB
)
files = [entry for entry in analysis.binaries + analysis.datas if contents.is_wanted(entry[0])]
if sys.platform == "linux":
    files = linux.needed(files)
files = contents.without_broken_links(files) + contents.own_files()
files.append(notices.entry(files))

archive = PYZ(analysis.pure)
icon = {"win32": "ico", "darwin": "icns"}.get(sys.platform)
icon = icon and str(icons.write(WORK / f"deviz.{icon}"))


def program(name, console):
    options = [("X utf8", None, "OPTION")]  # a name with an accent must work in any locale
    return EXE(
        archive, analysis.scripts, options, name=name, console=console, icon=icon,
        exclude_binaries=True, upx=False,
    )  # fmt: skip


# A Windows program either always has a console or never, so there it takes two.
programs = [program("deviz", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("deviz-window", console=False))
folder = COLLECT(*programs, files, name="deviz", upx=False)
if sys.platform == "darwin":
    BUNDLE(folder, name="deviz.app", icon=icon, version=VERSION, info_plist=macos.INFO_PLIST)
