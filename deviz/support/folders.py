"""Where deviz finds its resources and keeps the user's files."""

import os
import sys
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parents[1]
STANDALONE: bool = getattr(sys, "frozen", False)  # a build that carries its own Python


def resource(name: str) -> Path:
    """A shipped file: inside the package in a wheel or a build, beside it in a checkout."""
    installed = PACKAGE / "resources"
    return (installed if installed.is_dir() else PACKAGE.parent / "resources") / name


def manual_folder() -> Path:
    installed = PACKAGE / "manual"
    return installed if installed.is_dir() else PACKAGE.parent / "docs"


def cache_folder() -> Path:
    return _chosen("DEVIZ_CACHE_DIR", platformdirs.user_cache_path("deviz", appauthor=False))


def error_log() -> Path:
    return cache_folder() / "errors.log"


def data_folder() -> Path:
    return _chosen("DEVIZ_DATA_DIR", platformdirs.user_data_path("deviz", appauthor=False))


def config_folder() -> Path:
    return _chosen("DEVIZ_CONFIG_DIR", platformdirs.user_config_path("deviz", appauthor=False))


def _chosen(variable: str, default: Path) -> Path:
    return Path(os.environ.get(variable) or default).absolute()
