"""Where the benchmark finds its inputs and keeps its files."""

import os
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("RIPARIAN_SHARED", ROOT.parent / "shared")).resolve()
CACHE = Path(os.environ.get("RIPARIAN_BENCH_CACHE", ROOT / "target" / "bench")).resolve()
BINARY = Path(os.environ.get("RIPARIAN_BINARY", ROOT / "target" / "release" / "riparian")).resolve()

RIVERS = SHARED / "rivers"
MISSISSIPPI = RIVERS / "mississippi" / "mississippi-river-fullsize.json"
MISSISSIPPI_SHIPS = RIVERS / "mississippi" / "ais_2020_06_30.csv"


def cached(name: str, write: Callable[[Path], object]) -> Path:
    """The file `name` in the cache, made by `write` unless it is there already."""
    path = CACHE / name
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        # An interrupted run must not leave half a file to be measured later.
        partial = path.with_name(f"partial-{name}")
        write(partial)
        partial.replace(path)
    return path
