"""The config of a run. It comes from a file, or from the workflow that uses fecc as a module."""

from pathlib import Path
from typing import Any
from urllib.parse import unquote

from fecc.config.keywords import plain
from fecc.config.loading import checked, load_config
from fecc.config.model import KINDS, Config
from fecc.config.text import CONFIG_KEY, default_config
from fecc.errors import BadKey, listing
from fecc.messages import say

_MODULE = "the module's config"


def is_module(workflow: Any) -> bool:
    """Tell whether another workflow has loaded fecc's rules with Snakemake's `module`."""
    return not workflow.modifier.is_main_snakefile()


def _config_path(workflow: Any) -> Path:
    """Return the config's path. `fecc run` passes it as a value, since Snakemake reads only UTF-8 files."""
    given, files = dict(workflow.config_settings.config or {}), workflow.config_settings.configfiles
    path = given.pop(CONFIG_KEY, None)
    if given:
        raise BadKey(f"--config cannot set {listing(given)}. Write it in the config file.")
    if len(files) > 1 or (files and path):
        raise BadKey("Give one config file.")
    if path:
        return Path(unquote(path.removeprefix("path:")))
    return Path(files[0]) if files else default_config()


def _module_config(workflow: Any) -> Config:
    """Return the studies that the module was given. Its other keys may be the parent's own, and are left alone."""
    if any(workflow.modifier.path_modifier.replace_prefix(path) != path for path in ("results/", "data/")):
        raise BadKey("fecc always writes to results/ and data/. Remove `prefix` or `replace_prefix` from its module.")
    if "studies" not in workflow.config:
        raise BadKey('The module has no studies. Give them under its `config:`, as in `config: {"studies": {...}}`.')
    strays = [key for key in workflow.config if any(key in model.model_fields for model in KINDS.values())]
    if strays and workflow.is_main_process:
        say(f"warning: fecc reads only `studies` from {_MODULE}. So {listing(strays)} there changes no study.")
    return checked({"studies": plain(workflow.config["studies"])}, _MODULE)


def run_config(workflow: Any) -> tuple[Config, str]:
    """Return a run's config, and the name by which messages call it."""
    if is_module(workflow):
        return _module_config(workflow), _MODULE
    path = _config_path(workflow)
    return load_config(path), str(path)
