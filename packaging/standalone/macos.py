"""The macOS application and its disk image."""

import subprocess
from pathlib import Path

from standalone.project import DIST, MACHINE, VERSION, WORK

TOOLS = ("ditto", "hdiutil")
APP = DIST / "deviz.app"
_RUN_TYPE = "deviz.run"
INFO_PLIST = {
    "LSApplicationCategoryType": "public.app-category.education",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "deviz run",
            "CFBundleTypeRole": "Viewer",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_RUN_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _RUN_TYPE,
            "UTTypeDescription": "deviz run",
            "UTTypeConformsTo": ["public.data"],
            "UTTypeTagSpecification": {"public.filename-extension": ["deviz"]},
        }
    ],
}


def finish() -> list[str | Path]:
    """Return the command that starts the frozen program."""
    return [APP / "Contents" / "MacOS" / "deviz"]


def pack() -> list[Path]:
    volume, image = WORK / "volume", DIST / f"deviz-{VERSION}-macos-{MACHINE}.dmg"
    subprocess.run(["ditto", APP, volume / APP.name], check=True)  # it keeps links and signatures
    (volume / "Applications").symlink_to("/Applications")
    options = ["-volname", "deviz", "-fs", "HFS+", "-format", "UDZO"]
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", volume, image], check=True)
    return [image]
