"""An editable install that works in a folder of any name, and moves with its ``.venv``.

Python 3.11 reads a ``.pth`` file in the system's code page, so ours has only ASCII in it.
"""

import os
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EditableHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            return
        root = Path(self.root).resolve()
        if Path(sys.prefix).resolve().parent == root:
            line = os.path.relpath(root, Path(sysconfig.get_path("purelib")).resolve())
        else:
            line = f"import sys; sys.path.append({str(root)!a})"
        self.scratch = tempfile.TemporaryDirectory()
        path = Path(self.scratch.name, "windlib_notebooks.pth")
        path.write_text(line + "\n", encoding="ascii")
        build_data["force_include_editable"] = {str(path): path.name}  # and nothing else
