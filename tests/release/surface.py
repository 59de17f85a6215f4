"""The public surface of the quizgen that this interpreter imports. Run as a script, it prints it as JSON."""

import gc
import inspect
import io
import json
import pkgutil
import re
import runpy
import sys
import tempfile
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import quizgen


def run(*arguments):
    """What ``python -m quizgen`` prints, without the cost of a new process."""
    printed, thresholds = io.StringIO(), gc.get_threshold()
    with patch.object(sys, "argv", ["quizgen", *map(str, arguments)]), redirect_stdout(printed):
        try:
            runpy.run_module("quizgen", run_name="__main__")
        except SystemExit as end:
            assert not end.code, f"quizgen {arguments} exited with {end.code}"
        finally:
            gc.set_threshold(*thresholds)
    return printed.getvalue()


def parameters(function):
    """Each parameter as [name, kind, default]. A default that is no plain value is only noted as there."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "optional"

    return [
        [p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()
    ]


def _public(thing):
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())} - set(dir(tuple))
    return sorted(name for name in names if not name.startswith("_"))


def _describe(name, thing):
    yield name, None
    if inspect.isclass(thing) and issubclass(thing, Exception):
        for base in thing.__mro__[1:]:
            if base.__name__ in quizgen.__all__ or base.__module__ == "builtins":
                yield f"{name} is a {base.__name__}", None
    elif inspect.isclass(thing):
        # Authors are handed a Question or a Page, and never make one.
        if thing not in (quizgen.Question, quizgen.Page):
            yield name, parameters(thing)
        for member in _public(thing):
            method = getattr(thing, member, None)
            yield f"{name}.{member}", parameters(method)[1:] if inspect.isfunction(method) else None
    elif callable(thing):
        yield name, parameters(thing)


def _defines(module, name):
    return re.search(rf"^(def |class )?{name}\b", inspect.getsource(module), re.MULTILINE)


def python_names(*, imported):
    """Every public name, with its parameters if it is called.

    What a module merely imported is not recorded, but a recorded name may be ``imported`` from a new home.
    """
    found = {}
    for name in quizgen.__all__:
        found.update(_describe(f"quizgen.{name}", getattr(quizgen, name)))
    for each in pkgutil.iter_modules(import_module("quizgen.geotech").__path__):
        if each.name.startswith("_"):
            continue
        module = import_module(f"quizgen.geotech.{each.name}")
        for name in _public(module):
            thing = getattr(module, name)
            ours = name.isupper() or str(getattr(thing, "__module__", "")).startswith("quizgen.")
            if _defines(module, name) or (imported and ours):
                found.update(_describe(f"{module.__name__}.{name}", thing))
    return found


def _options(text):
    """For each flag, whether it takes a value, its choices, and whether it must be given."""
    found = {}
    for entry in re.split(r"\n  (?=-)", text.partition("\nOptions:")[2].partition("\n\n")[0])[1:]:
        head = re.split(r"\s{2,}", entry)[0]
        value = re.sub(r"(?:^|, | / )--?[\w-]+", "", head).strip()
        choices = value[1:-1].split("|") if re.fullmatch(r"\[.*\|.*\]", value) else []
        for flag in re.findall(r"(?:^|, | / )(--?[\w-]+)", head):
            found[flag] = {"value": bool(value), "choices": choices, "required": "required]" in entry}
    return found


def command(*name):
    """A command's arguments and flags, from its help."""
    text = run(*name, "--help")
    usage = text.partition("\n\n")[0].partition("[OPTIONS]")[2]
    return {"arguments": usage.split(), "flags": _options(text)}


def command_names():
    return re.findall(r"^  ([a-z]+)  ", run("--help").partition("\nOptions:")[2], re.MULTILINE)


def template_names(template):
    """The names of a template's inputs and items, over a few variants."""
    variants = [
        json.loads(line) for line in run("show", template, "--seed", 1, "--count", 3, "--json").splitlines()
    ]
    return {
        "inputs": sorted({name for each in variants for name in each["inputs"]}),
        "items": sorted(
            {name for each in variants for kind in ("answers", "choices", "prose") for name in each[kind]}
        ),
    }


def marked(paper, folder):
    """What ``generate`` returns, and what ``grade`` returns for the key."""
    made = quizgen.generate(paper, seed=1, out=folder, pdf=False)
    return made, quizgen.grade(made, Path(folder, "key.csv"))


def returned(made, marks):
    script = marks.scripts[0]
    return {
        "generate()": [each.__name__ for each in type(made).__mro__ if each in (Path, str)],
        "grade()": _public(marks),
        "grade().scripts[]": _public(script),
        "grade().scripts[].questions[]": _public(script.questions[0]),
        "grade().scripts[].items[]": _public(next(iter(script.items))),
    }


def whole():
    listed = json.loads(run("list", "--json"))
    with tempfile.TemporaryDirectory() as scratch:
        exams = {each["name"]: marked(each["name"], Path(scratch, each["name"])) for each in listed["papers"]}
    return {
        "python": python_names(imported=False),
        "returned": returned(*next(iter(exams.values()))),
        "commands": {"": command()} | {name: command(name) for name in command_names()},
        "templates": {each["name"]: template_names(each["name"]) for each in listed["templates"]},
        "papers": {name: marks.scripts[0].max for name, (_, marks) in exams.items()},
    }


def as_lines(surface):
    """JSON with a line for each entry."""
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for section, entries in surface.items()
    )
    return "{\n" + ",\n".join(sections) + "\n}\n"


if __name__ == "__main__":
    print(json.dumps(whole()))
