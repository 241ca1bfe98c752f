"""The build's own self-test starts a real program; this checks the rule for each variable."""

import os
from pathlib import Path

from deviz.support.environment import leave_build_out

BUILD, OTHER = str(Path("/opt/deviz/_internal")), str(Path("/opt/deviz/_internal2/lib"))


def test_other_programs_get_the_user_s_search_paths():
    environment = {
        "LD_LIBRARY_PATH": os.pathsep.join([BUILD, OTHER]),
        "LD_LIBRARY_PATH_ORIG": OTHER,
        "QT_PLUGIN_PATH": str(Path(BUILD, "PySide6/Qt/plugins")),
        "PATH": os.pathsep.join([BUILD, OTHER]),
        "_PYI_PARENT_PROCESS_LEVEL": "1",
        "DEVIZ_DATA_DIR": BUILD,
    }
    leave_build_out(environment, BUILD)
    assert environment == {
        "LD_LIBRARY_PATH": OTHER,
        "PATH": os.pathsep.join([OTHER, BUILD]),
        "DEVIZ_DATA_DIR": BUILD,
    }
