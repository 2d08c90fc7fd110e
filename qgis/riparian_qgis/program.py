"""Finds the riparian command, and runs it with no shell."""

from __future__ import annotations

import os
import queue
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException

SETTING = "RIPARIAN_PROGRAM"
WHERE = "Settings > Options > Processing > Providers > riparian"

# Where pip, pipx and cargo put commands. QGIS may start with a PATH that lacks them.
USUAL_FOLDERS = ("~/.local/bin", "~/.cargo/bin", "/opt/homebrew/bin", "/usr/local/bin")

# In seconds: how late Cancel may be heeded.
POLL = 0.1


def find() -> str:
    if chosen := str(ProcessingConfig.getSetting(SETTING) or ""):
        # Windows would run a batch file through its shell.
        if not shutil.which(chosen) or chosen.lower().endswith((".bat", ".cmd")):
            raise QgsProcessingException(f"{chosen} is no program; choose another under {WHERE}.")
        return os.path.abspath(shutil.which(chosen) or chosen)
    for folder in [*os.get_exec_path(), *map(os.path.expanduser, USUAL_FOLDERS)]:
        path = os.path.join(folder, "riparian.exe" if os.name == "nt" else "riparian")
        if os.path.isabs(path) and os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise QgsProcessingException(
        'riparian was not found: install it with "pip install" and its wheel or source folder, '
        f"and if it is then not on the PATH, choose it under {WHERE}."
    )


@dataclass(frozen=True)
class Ending:
    status: int
    output: str
    errors: list[str]


def run(
    command: Sequence[str],
    folder: Path,
    on_progress: Callable[[str], None],
    is_cancelled: Callable[[], bool],
) -> Ending | None:
    """None if it was cancelled."""
    # A riparian from pip starts its own Python, which QGIS's settings would lead astray.
    own = ("PYTHON", "__PYVENV")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    output, errors = folder / "summary.txt", list[str]()
    with output.open("wb") as file:
        try:
            process = subprocess.Popen(
                command,
                cwd=folder,
                env={**environment, "RIPARIAN_PROGRESS": "1"},
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise QgsProcessingException(f"{command[0]} cannot be run: {error}") from None
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        assert process.stderr
        with process.stderr as stream:
            for line in stream:
                lines.put(line.rstrip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    try:
        while not is_cancelled():
            try:
                line = lines.get(timeout=POLL)
            except queue.Empty:
                continue
            if line is None:
                return Ending(process.wait(), output.read_text("utf-8", "replace"), errors)
            if line.startswith("progress: "):
                on_progress(line.removeprefix("progress: "))
            else:
                errors.append(line.removeprefix("error: "))
        return None
    finally:
        process.kill()
        process.wait()
