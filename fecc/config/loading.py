"""Check a config against the model."""

import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from fecc.config.finding import read_config
from fecc.config.keywords import plain
from fecc.config.mistakes import explained
from fecc.config.model import Config
from fecc.config.text import Lines


def checked(data: object, source: str, lines: Lines | None = None) -> Config:
    try:
        return Config.model_validate(data)
    except ValidationError as failure:
        raise explained(failure, data, lines or {}, source) from None


def load_config(path: str | Path) -> Config:
    data, lines = read_config(path)
    return checked(data, str(path), lines)


def schema_text() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}
    return json.dumps(schema, indent=2) + "\n"


def study_of(kind: str, **keys: Any) -> Any:
    """A study from a function's keywords."""
    return checked({"studies": {"keywords": {"kind": kind, **plain(keys)}}}, "").studies["keywords"]
