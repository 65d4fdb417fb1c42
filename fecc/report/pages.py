"""Self-contained pages from templates."""

import base64
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape
from PIL import Image

from fecc.version import version

_HERE = Path(__file__).parent
_ANALYSES = _HERE.parent / "analyses"


def _prose(text: str) -> Markup:
    """Escape a text for HTML, and set its `keys` as code."""
    return Markup(re.sub(r"`([a-z_]+(?::[^`]*)?)`", r"<code>\1</code>", str(escape(text))))


def _linked(text: str) -> Markup:
    """Escape a text, and link only the addresses that a licence asks for. A user's text never becomes a link."""
    known = r"https://(?:open-meteo\.com|creativecommons\.org/licenses/by/4\.0/)(?=\))"
    return Markup(re.sub(known, r'<a href="\g<0>">\g<0></a>', str(escape(text))))


def _fixed(value: float, decimals: int = 2) -> str:
    return "none" if math.isnan(value) else f"{value:z.{decimals}f}"


@cache
def _templates() -> Environment:
    """Return the templates of this folder and of the analyses, in which every value is escaped."""
    loader = FileSystemLoader([_HERE, _ANALYSES])
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.filters |= {"prose": _prose, "linked": _linked, "fixed": _fixed, "thousands": "{:,}".format}
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    pages.globals |= {"base": "base.html", "parts": "parts.html"}
    return pages


def render(template: str, styles: Sequence[str] = (), scripts: Sequence[str] = (), **values: Any) -> str:
    """Fill a template. `styles` are further style sheets, and each of `scripts` may build on those before it."""
    page = _templates().get_template(template)
    return page.render(values, styles=["page.css", *styles], scripts=scripts, version=version())


def section_files(analyses: Iterable[str], suffix: str) -> list[str]:
    """Return the template, the style sheet or the script of each of these analyses that has one."""
    return [file for name in analyses if (_ANALYSES / (file := f"{name}/section{suffix}")).exists()]


def fill_sections(values: Mapping[str, Mapping[str, Any]]) -> Callable[[str], Markup]:
    """Return a function that gives all that the analyses put in one place of the page. `values` are by analysis."""
    modules = [
        _templates().get_template(file).make_module(dict(own))
        for name, own in values.items()
        for file in section_files([name], ".html")
    ]
    return lambda place: Markup().join(getattr(module, place)() for module in modules if hasattr(module, place))


def image_address(image: Image.Image) -> str:
    """Return an image as a data address, in 256 colours to keep the page small."""
    with io.BytesIO() as packed:
        image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(packed, "PNG")
        return f"data:image/png;base64,{base64.b64encode(packed.getvalue()).decode()}"


def images(folder: str, pattern: str) -> list[str]:
    """Return the matching PNG files of a folder as data addresses."""
    return [
        image_address(Image.open(io.BytesIO(path.read_bytes()))) for path in sorted(Path(folder).glob(f"{pattern}.png"))
    ]


def drawn_images(figures: Mapping[str, Callable[[], Image.Image]], pattern: str) -> list[str]:
    """Draw the matching figures as data addresses, so that the page need not wait for figures/."""
    return [image_address(draw()) for name, draw in figures.items() if fnmatchcase(name, pattern)]
