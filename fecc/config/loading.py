"""Check a config against the model."""

import json
from pathlib import Path

from pydantic import ValidationError

from fecc.config.mistakes import explained
from fecc.config.model import Config
from fecc.config.text import Lines, read_config
from fecc.config.values import QUICK_CHECK


def checked(data: object, source: str, lines: Lines | None = None, quick: bool = False) -> Config:
    """Return parsed data as a config, or raise FeccError with each mistake and its line in `source`.

    A `quick` check looks nothing up, so its config is not fit to run.
    """
    try:
        return Config.model_validate(data, context=QUICK_CHECK if quick else None)
    except ValidationError as failure:
        raise explained(failure.errors(), data, lines or {}, source) from None


def load_config(path: str | Path) -> Config:
    """Read and check the config file at `path`."""
    data, lines = read_config(path)
    return checked(data, str(path), lines)


def schema_text() -> str:
    """Return the config's JSON schema, as config.schema.json holds it."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}
    return json.dumps(schema, indent=2) + "\n"
