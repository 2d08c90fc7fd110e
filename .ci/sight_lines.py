"""Holds the solver's and the checker's lowest mast against a table of sight lines.

usage: sight_lines.py PROGRAM TABLE.csv
"""

import csv
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

Row = dict[str, str]


def lowest_masts(program: Path, raster: Path, rows: list[Row], folder: Path) -> list[list[float]]:
    """For the solver and then the checker, the mast that each row's target needs."""
    site, targets = folder / "site.csv", folder / "targets.csv"
    site.write_text(f"lon,lat,range\n{rows[0]['site_lon']},{rows[0]['site_lat']},1e5\n")
    lines = [f"{at},{row['target_lon']},{row['target_lat']}\n" for at, row in enumerate(rows)]
    targets.write_text("id,lon,lat\n" + "".join(lines))

    def run(*words: str | Path) -> str:
        command = [program, *words, "--targets", targets, "--terrain", raster, "--mast", "0"]
        done = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
        if not done.stdout:
            sys.exit(done.stderr)
        return done.stdout

    planned = json.loads(run("plan", "--sites", site, "--allow-uncovered"))["plan"]["uncovered"]
    judged = json.loads(run("verify", site))["missed"]
    needs = [
        {int(each["id"]): each["mast_needed"] for each in found} for found in (planned, judged)
    ]
    return [[need.get(at, 0.0) for at in range(len(rows))] for need in needs]


def main() -> int:
    program, table = (Path(word).resolve() for word in sys.argv[1:])
    by_site: defaultdict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in csv.DictReader(table.read_text().splitlines()):
        by_site[row["raster"], row["site_lon"], row["site_lat"]].append(row)
    agreed = wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for (raster, *_), rows in by_site.items():
            found = lowest_masts(program, table.parent / raster, rows, Path(folder))
            for row, *masts in zip(rows, *found, strict=True):
                if all(float(row["hidden_below"]) <= at <= float(row["seen_from"]) for at in masts):
                    agreed += 1
                else:
                    wrong += 1
                    print(f"{','.join(row.values())}: the solver and the checker need {masts}")
    print(f"{agreed} sight lines agree, and {wrong} do not")
    return int(wrong > 0 or agreed == 0)


if __name__ == "__main__":
    sys.exit(main())
