#!/usr/bin/env python3
"""Writes the Python package's typed keywords, and the QGIS plug-in's options.

Both come from src/settings, by way of the installed package: `pip install . && tools/keywords.py`.
"""

import json
import textwrap
from dataclasses import asdict
from pathlib import Path

from riparian._options import ONLY_FOR, SETTINGS, Setting, settings_of

ROOT = Path(__file__).resolve().parents[1]

HEAD = '''\
"""The keywords, for type checkers. tools/keywords.py writes this file from src/settings."""

from typing import Literal, TypedDict

from ._types import Data, Many, Number, Parts, Requirements, Time
'''


def annotation(setting: Setting) -> str:
    if setting.is_input:
        return "Data"
    if setting.key == "requirement":
        return "Requirements | None"
    if setting.choices:
        return f"Literal{json.dumps(setting.choices)} | None"
    by_form = {"switch": "bool", "many": "Many"}
    by_placeholder = {"TIME": "Time", "NAME": "str | int", "CRS": "object"}
    usual = "Parts" if setting.separator else "Number"
    kind = by_form.get(setting.form) or by_placeholder.get(setting.placeholder, usual)
    return kind if kind == "object" else f"{kind} | None"


def typed_dict(name: str, base: str, settings: list[Setting]) -> str:
    lines = [f"class {name}({base}, total=False):"]
    for setting in settings:
        default = f" (default {setting.default})" if setting.default else ""
        lines.append(f"    {setting.key}: {annotation(setting)}")
        text = textwrap.wrap(f'"""{setting.help}{default}."""', 96)
        lines += [f"    {line}" for line in text]
    return "\n".join(lines if settings else [*lines, "    pass"]) + "\n"


def keywords() -> str:
    """Each class holds what the one that it extends does not."""
    commands = ["plan", "verify", "sweep", "explain", "activate"]
    taken = {command: settings_of(command) for command in commands}
    for key, of_input in ONLY_FOR.items():
        for command in SETTINGS[of_input].commands:
            taken[command].append(SETTINGS[key])
    taken["common"] = [it for it in taken["plan"] if all(it in own for own in taken.values())]
    taken["reading"] = settings_of("input")
    classes, done = [HEAD], list[str]()
    for name in sorted(taken, key=lambda name: len(taken[name])):
        held = [other for other in done if all(it in taken[name] for it in taken[other])]
        base = f"{held[-1].title()}Keywords" if held else "TypedDict"
        own = [it for it in taken[name] if not held or it not in taken[held[-1]]]
        classes.append(typed_dict(f"{name.title()}Keywords", base, own))
        done.append(name)
    return "\n\n".join(classes)


def options() -> str:
    fields = [asdict(setting) for setting in SETTINGS.values()]
    lines = [json.dumps({key: it[key] for key in it if key != "heading"}) for it in fields]
    return "[\n" + ",\n".join(lines) + "\n]\n"


def files() -> dict[Path, str]:
    return {
        ROOT / "python/riparian/_keywords.py": keywords(),
        ROOT / "qgis/riparian_qgis/options.json": options(),
    }


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
