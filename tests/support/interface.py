"""Refract's interface as plain data. `tests/released/*.json` hold it for each release."""

import argparse
import contextlib
import importlib
import inspect
import io
from unittest import mock

PLAIN = (type(None), bool, int, float, str)


def signature(function):
    """Each parameter's name and kind, and its default if that is a plain value."""
    return [
        {
            "name": each.name,
            "kind": each.kind.name,
            "required": each.default is each.empty,
            **({"default": each.default} if isinstance(each.default, PLAIN) else {}),
        }
        for each in inspect.signature(function).parameters.values()
    ]


def described(thing):
    """The signature of a function, or of a class with those of its public members."""
    if not inspect.isclass(thing):
        return {"signature": signature(thing)}
    members = {
        name: signature(member) if inspect.isfunction(member) else None
        for name, member in inspect.getmembers(thing)
        if not name.startswith("_")
    }
    has_own_constructor = inspect.isfunction(thing.__init__) or hasattr(thing, "_fields")
    return {"signature": signature(thing) if has_own_constructor else [], "members": members}


def toolbox_algorithm(algorithm):
    """An algorithm's parameters and results."""
    parameters = {}
    for each in algorithm.parameterDefinitions():
        default = each.defaultValue()
        parameters[each.name()] = {
            "type": each.type(),
            "default": default if type(default) in PLAIN else None,
            "optional": bool(each.flags() & each.Flag.FlagOptional),
            "dynamic": each.isDynamic(),
            "choices": each.options() if each.type() == "enum" else [],
            "range": [each.minimum(), each.maximum()] if each.type() == "number" else [],
        }
    results = {each.name(): each.type() for each in algorithm.outputDefinitions()}
    return {"parameters": parameters, "results": results}


def subcommand(name):
    """The arguments of a subcommand, from the parser that prints its help."""
    main = importlib.import_module("refract_plugin.cli").main
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        contextlib.suppress(SystemExit),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        main([name, "--help"])
    actions = print_help.call_args.args[0]._actions
    return {
        "positional": [each.dest for each in actions if not each.option_strings],
        "flags": {
            flag: {"values": each.nargs, "choices": list(each.choices or ())}
            for each in actions
            for flag in each.option_strings
        },
    }
