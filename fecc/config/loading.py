"""Find, read and check a config."""

import json
from pathlib import Path

from pydantic import ValidationError

from fecc.bundled import DEMO_CONFIG
from fecc.config.mistakes import explained
from fecc.config.model import Config
from fecc.config.text import Lines, parse
from fecc.errors import FeccError


def default_config() -> Path:
    return Path("config.yaml") if Path("config.yaml").exists() else DEMO_CONFIG


def checked(data: object, source: str, lines: Lines | None = None) -> Config:
    try:
        return Config.model_validate(data)
    except ValidationError as failure:
        raise explained(failure, data, lines or {}, source) from None


def load_config(path: str | Path) -> Config:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise FeccError(f"The config {path} cannot be read: {error.strerror}. `fecc init` writes one.") from None
    data, lines = parse(content, str(path))
    return checked(data, str(path), lines)


def schema_text() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Config.model_json_schema()}
    return json.dumps(schema, indent=2) + "\n"
