"""Find and read a config, with no slow import."""

from pathlib import Path
from typing import Any

from fecc.bundled import DEMO_CONFIG
from fecc.config.text import Lines, parse
from fecc.errors import BadKey

CONFIG_KEY = "fecc_config"  # how `fecc run` hands the path to the workflow


def default_config() -> Path:
    """Return the path of ./config.yaml, or of the demo's config if there is none."""
    return Path("config.yaml") if Path("config.yaml").exists() else DEMO_CONFIG


def read_config(path: str | Path) -> tuple[Any, Lines]:
    """Return a config file's unchecked contents, and the line of each key."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise BadKey(f"The config {path} cannot be read: {error.strerror}. `fecc init` writes one.") from None
    return parse(content, str(path))
