"""The questions that a study answers besides its matrices, a folder for each. catalogue.py lists them."""

from importlib import import_module
from types import ModuleType
from typing import Literal


def part(analysis: str, module: Literal["step", "figures", "section"]) -> ModuleType:
    """Import one part of an analysis. No job imports what it does not run, so a change to one repeats no other."""
    return import_module(f"fecc.analyses.{analysis}.{module}")
