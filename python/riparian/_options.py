"""Keywords, as the text and the inputs that a project file would give."""

from __future__ import annotations

import difflib
import inspect
import json
import numbers
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from . import _native
from ._caller import Caller
from ._errors import InputError, warn
from ._keywords import ReadingKeywords
from ._types import Data, Path

if TYPE_CHECKING:
    from ._native import _Input, _Keywords

Function = TypeVar("Function", bound=Callable[..., object])

# The one kind of input that each of these can be for, so they need no `Input` round it.
ONLY_FOR = {"weight_column": "targets"}


@dataclass(frozen=True)
class Setting:
    """An option, as src/settings declares it."""

    key: str
    help: str
    heading: str
    form: str
    placeholder: str
    choices: list[str]
    default: str | None
    is_input: bool
    commands: list[str]
    """Those that take it. An option for reading one input has "input"."""

    @property
    def separator(self) -> str | None:
        """What stands between the parts of a value."""
        return next((mark for mark in ":=," if mark in self.placeholder), None)

    def texts(self, value: object) -> list[str]:
        if self.form != "many":
            return [self._text(value)]
        if isinstance(value, Mapping):
            if self.separator == "=":
                return [self._text((name, one)) for name in value for one in _listed(value[name])]
            return [self._text((first, *_listed(value[first]))) for first in value]
        texts = [self._text(one) for one in _listed(value)]
        if not texts:
            raise InputError(f"`{self.key}` is an empty list; give None to leave it out")
        return texts

    def _text(self, value: object) -> str:
        if self.separator and _is_list(value):
            return self.separator.join(text_of(self.key, part) for part in _listed(value))
        return text_of(self.key, value)


SETTINGS = {it["key"]: Setting(**it) for it in json.loads(_native.declarations())}


def settings_of(command: str) -> list[Setting]:
    return [setting for setting in SETTINGS.values() if command in setting.commands]


def _is_list(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar


def _listed(value: Any) -> list[Any]:
    return list(value) if _is_list(value) else [value]


def text_of(key: str, value: Any) -> str:
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case str() | numbers.Integral():
            return str(value)
        case numbers.Real():
            return repr(float(value)).removesuffix(".0")
        case timedelta():
            return repr(value.total_seconds())
        case os.PathLike():
            return os.fsdecode(value)
        case _ if hasattr(value, "to_wkt"):
            return str(value)
    raise InputError(f"`{key}` takes a number or text, and was given a {type(value).__name__}")


class Input:
    """An input, with the options for reading it. A dict with a `path` means the same.

    >>> tugs = riparian.Input("example/ships.csv", where={"id": ["ship-1", "ship-2"]})
    >>> riparian.plan(river="example/river.geojson", targets=tugs).inputs[1]["holds"]
    '2 points'
    """

    def __init__(self, data: Data, **reading: Unpack[ReadingKeywords]) -> None:
        self.data = data
        self.reading: dict[str, Any] = {**reading}

    @classmethod
    def of(cls, value: Data) -> Input:
        if isinstance(value, Mapping) and "path" in value:
            return cls(value["path"], **{key: value[key] for key in value if key != "path"})
        return value if isinstance(value, cls) else cls(value)

    def native(self, key: str, caller: Caller, number: int | None = None, of: str = "") -> _Input:
        """`number` is its place in a list of several, and `of` names its requirement."""
        given = {name: value for name, value in self.reading.items() if value is not None}
        reading = [
            (name, text) for name in given for text in _find(name, "input").texts(given[name])
        ]
        if isinstance(self.data, str | os.PathLike):
            return os.fsdecode(self.data), None, reading
        # numpy takes long to import, and the command has no use for it.
        from ._rasters import Band, file_of
        from ._tables import Table

        name = f"the {key}{of} in memory" if number is None else f"{key}[{number}]{of} in memory"
        if key == "terrain":
            path = file_of(self.data)
            return (path, None, reading) if path else (name, Band(self.data, name, given), reading)
        # Several frames would repeat each other's labels.
        may_number = number is None and key in ("sites", "targets")
        table = Table(self.data, name, may_number, given.get("input_crs"))
        caller.add(key, table)
        return name, table, reading


def _find(key: str, command: str) -> Setting:
    known = [setting.key for setting in settings_of(command)]
    if key in known:
        return SETTINGS[key]
    if key not in SETTINGS:
        nearest = difflib.get_close_matches(key.lower(), known, 1, 0)[0]
        raise InputError(f"unknown keyword `{key}`; the nearest known keyword is `{nearest}`")
    if command == "input":
        raise InputError(f"`{key}` is no option of one input; give it beside the inputs")
    if "input" in SETTINGS[key].commands:
        raise InputError(f"`{key}` is for one input, as in targets=riparian.Input(data, {key}=...)")
    takers = " and ".join(SETTINGS[key].commands)
    raise InputError(f"{command} has no use for `{key}`, which is for {takers}")


def _inputs(value: Data) -> list[Input]:
    """A list of positions or of geometries is one input, and any other list is several."""

    def is_row(item: Any) -> bool:
        if _is_list(item) and isinstance(item, list | tuple) or getattr(item, "ndim", 0) == 1:
            return all(isinstance(part, numbers.Real) for part in item)
        return isinstance(getattr(item, "geom_type", None), str)

    is_several = isinstance(value, list | tuple) and value and not is_row(value[0])
    return [Input.of(item) for item in (value if is_several else [value])]


def _requirements(value: Any) -> list[tuple[str, dict[str, Any]]]:
    """From tables that each have a `name`, as in a project file, or from such tables by name."""
    if isinstance(value, Mapping) and not isinstance(value.get("name"), str):
        named = list(value.items())
    else:
        tables = [value] if isinstance(value, Mapping) else _listed(value)
        named = [(it.get("name") if isinstance(it, Mapping) else None, it) for it in tables]
    if not named or not all(isinstance(n, str) and isinstance(it, Mapping) for n, it in named):
        raise InputError('`requirement` takes keywords by name, as in {"flood": {"water_rise": 4}}')
    return [(name, {key: own[key] for key in own if key != "name"}) for name, own in named]


def _keywords(command: str, keywords: Mapping[str, Any], caller: Caller, of: str = "") -> _Keywords:
    given = {key: value for key, value in keywords.items() if value is not None}
    shared = {key: given.pop(key) for key in ONLY_FOR if key in given and ONLY_FOR[key] in given}
    texts: list[tuple[str, str]] = []
    inputs: list[tuple[str, _Input]] = []
    for key, value in given.items():
        setting = _find(key, command)
        if not setting.is_input:
            texts += [(key, text) for text in setting.texts(value)]
            continue
        each = _inputs(value)
        for number, one in enumerate(each):
            reading = {name: shared[name] for name in shared if ONLY_FOR[name] == key}
            one = Input(one.data, **(reading | one.reading))
            inputs.append((key, one.native(key, caller, number if len(each) > 1 else None, of)))
    return texts, inputs


def study(
    command: str, keywords: Mapping[str, Any], project: Path | None, save_project: Path | None
) -> tuple[_native.Study, Caller]:
    caller = Caller()
    given = _keywords(command, {**keywords, "requirement": None}, caller)
    requirements = []
    if (listed := keywords.get("requirement")) is not None:
        _find("requirement", command)
        for name, own in _requirements(listed):
            requirements.append((name, _keywords(command, own, caller, f' of "{name}"')))
    made = _native.Study(command, given, requirements, project)
    warn(made.notes())
    if save_project is not None:
        made.save_project(save_project)
    return made, caller


def with_keywords(function: Function) -> Function:
    """Lists the declared keywords in a command's help, and in its signature for completion."""
    settings = settings_of(function.__name__)
    lines: list[str] = []
    for setting in settings:
        if (heading := f"\n{setting.heading}:") not in lines:
            lines.append(heading)
        default = f" (default {setting.default})" if setting.default else ""
        text = f"{setting.key}: {setting.help}{default}"
        lines += textwrap.wrap(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
    function.__doc__ = "\n".join([inspect.getdoc(function) or "", *lines])
    signature = inspect.signature(function)
    kind = inspect.Parameter.KEYWORD_ONLY
    keywords = [inspect.Parameter(setting.key, kind, default=None) for setting in settings]
    *own, _ = signature.parameters.values()
    function.__dict__["__signature__"] = signature.replace(parameters=[*own, *keywords])
    return function
