"""The cure for a fault as data: the keys to set and their values. Messages are made from it, and never parsed."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import yaml


class Cure(dict[str, Any]):
    """Keys of a study with the values that they should get, as plain YAML data. None means that the key must go."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(json.dumps(self, sort_keys=True))  # alike notes of many series are told once


class _Dumper(yaml.SafeDumper):
    """A YAML writer that always quotes a clock time, since YAML reads some of them as numbers."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        is_clock = ":" in text and text.replace(":", "").isdecimal()
        return self.represent_scalar("tag:yaml.org,2002:str", text, style='"' if is_clock else None)


_Dumper.add_representer(str, _Dumper.represent_text)


def key_text(key: str, value: object) -> str:
    """Return a key with its value, as one line of a config."""
    line = yaml.dump(
        {key: value}, Dumper=_Dumper, default_flow_style=True, sort_keys=False, allow_unicode=True, width=math.inf
    )
    return line.strip()[1:-1]


def cure_text(cure: Mapping[str, Any]) -> str:
    """Return a cure as an instruction.

    >>> cure_text({"exchange": "24/7", "stamp": "end", "session": None})
    'set `exchange: 24/7` and `stamp: end`, and remove `session`'
    """
    to_set = " and ".join(f"`{key_text(key, value)}`" for key, value in cure.items() if value is not None)
    to_remove = " and ".join(f"`{key}`" for key, value in cure.items() if value is None)
    return ", and ".join(f"{verb} {keys}" for verb, keys in (("set", to_set), ("remove", to_remove)) if keys)


def advice(cause: str, cure: Mapping[str, Any], alike: Sequence[Mapping[str, Any]] = (), afterword: str = "") -> str:
    """Return a whole message: the cause, the cure, other cures that fit as well, and a last word."""
    sentences = [cause]
    if cure:
        instruction = cure_text(cure)
        sentences.append(f"{instruction[0].upper()}{instruction[1:]}.")
    if alike:
        sentences.append(f"These fit the data as well: {'; or '.join(map(cure_text, alike))}.")
    return " ".join(filter(None, [*sentences, afterword]))


Choices = Mapping[str, Mapping[str, Any]]  # cures by the condition under which each is right, the likeliest first


def conditional_advice(cause: str, choices: Choices, afterword: str = "") -> str:
    """Return a whole message for a fault whose cure depends on what only the user knows.

    >>> conditional_advice("The unit is unknown.", {"it is °F": {"units": "F"}})
    'The unit is unknown. If it is °F, set `units: F`.'
    """
    sentences = [f"If {condition}, {cure_text(cure)}." for condition, cure in choices.items()]
    return " ".join(filter(None, [cause, *sentences, afterword]))
