#!/usr/bin/env python3
"""Builds the plug-in as a zip for QGIS's "Install from ZIP": qgis/package.py [FILE.zip]"""

import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

PLUGIN = Path(__file__).resolve().with_name("riparian_qgis")
ROOT = PLUGIN.parents[1]


def main() -> None:
    path = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "target" / f"{PLUGIN.name}.zip"
    path.parent.mkdir(parents=True, exist_ok=True)
    own = [file for file in sorted(PLUGIN.iterdir()) if file.is_file()]
    with ZipFile(path, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in own + sorted(ROOT.glob("LICENSE-*")):
            archive.write(file, f"{PLUGIN.name}/{file.name}")
    print(path)


if __name__ == "__main__":
    main()
