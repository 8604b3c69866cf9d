"""Describe the public interface, and find what a released name leads to today.

At a release, run `python tools/interface.py`. It adds the names on the API pages, and the
command line's flags, to the lists in tests/reference/released/. Nothing ever leaves them.
"""

import argparse
import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path

from sigmar.cli.options import make_parser

ROOT = Path(__file__).resolve().parents[1]
API_PAGE = ROOT / "nbs" / "api.md"
RELEASED = ROOT / "tests" / "reference" / "released"
API_ENTRY = re.compile(r"^   ([\w.]+)$", re.M)

# A name, and the words that say how it is called.
Interface = dict[str, list[str]]


def resolve(name: str) -> object:
    """Import a dotted name as a program would, one module or attribute at a time."""
    path, *parts = name.split(".")
    thing = importlib.import_module(path)
    for part in parts:
        path = f"{path}.{part}"
        try:
            thing = importlib.import_module(path)
        except ModuleNotFoundError:
            thing = getattr(thing, part)
    return thing


def describe_argument(parameter: inspect.Parameter) -> str:
    """Return an argument's name, after `*` if keyword-only and before `=` if optional."""
    word = parameter.name
    if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD):
        word = f"*{word}"
    collects = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    if collects or parameter.default is not parameter.empty:
        word = f"{word}="
    return word


def arguments(thing: object) -> list[str]:
    """Describe the arguments of a function or a class; anything else has none."""
    if not callable(thing):
        return []
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception class, or a type's alias
        return []
    return [describe_argument(each) for each in parameters if each.name != "self"]


def members(thing: object) -> Iterator[str]:
    """Yield the public attributes that a class has from sigmar's own classes."""
    if not inspect.isclass(thing):
        return
    for parent in thing.__mro__:
        if parent.__module__.startswith("sigmar"):
            yield from (name for name in vars(parent) if not name.startswith("_"))


def documented_names() -> Interface:
    """Describe everything that the API pages list."""
    found = {}
    for entry in API_ENTRY.findall(API_PAGE.read_text("utf-8")):
        name = f"sigmar.{entry}"
        thing = resolve(name)
        found[name] = arguments(thing)
        for member in members(thing):
            found[f"{name}.{member}"] = arguments(getattr(thing, member))
    return found


def describe_flag(action: argparse.Action) -> list[str]:
    """Return how many values a flag takes, and then any choices among them."""
    count = 1 if action.nargs is None else action.nargs
    return [str(count), *(action.choices or [])]


def flags() -> Interface:
    """Describe the flags of each command, under names such as `fit:--lags`."""
    actions = make_parser()._actions
    (commands,) = (each.choices for each in actions if each.dest == "command")
    found = {}
    for command, parser in commands.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                found[f"{command}:{flag}"] = describe_flag(action)
    return found


def read_list(file: str) -> Interface:
    lines = (RELEASED / file).read_text("utf-8").splitlines()
    return {name: words for name, *words in map(str.split, lines)}


def extend_list(file: str, today: Interface) -> None:
    promised = read_list(file) | today
    lines = [" ".join([name, *words]) for name, words in sorted(promised.items())]
    (RELEASED / file).write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    extend_list("names.txt", documented_names())
    extend_list("flags.txt", flags())
