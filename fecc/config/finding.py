"""Find and read a config, with no slow import."""

from pathlib import Path
from typing import Any

from fecc.bundled import DEMO_CONFIG
from fecc.config.text import Lines, parse
from fecc.errors import FeccError

CONFIG_KEY = "fecc_config"  # how `fecc run` hands the path to the workflow


def default_config() -> Path:
    return Path("config.yaml") if Path("config.yaml").exists() else DEMO_CONFIG


def read_config(path: str | Path) -> tuple[Any, Lines]:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise FeccError(f"The config {path} cannot be read: {error.strerror}. `fecc init` writes one.") from None
    return parse(content, str(path))
