"""The fonts of the figures."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib.font_manager import fontManager

from fecc.atomic import atomic

FULL_FONT, _SLIM_FONT = "DejaVu Sans", "fecc Sans"
_COMMON_LETTERS = [*range(0x20, 0x180), *map(ord, "–…")]
_FALLBACK_FONTS = ("Noto Sans CJK", "WenQuanYi", "Hiragino Sans", "PingFang", "Arial Unicode", "Droid Sans Fallback")


def _write_slim_font(path: Path) -> None:
    """Write the Latin letters of matplotlib's own font. Its licence asks that a changed font get another name."""
    from fontTools import subset, ttLib

    options = subset.Options(legacy_kern=True, notdef_outline=True, glyph_names=True, name_IDs=[0, 1, 2, 4, 6, 13])
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    with ttLib.TTFont(Path(mpl.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), recalcTimestamp=False) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=_COMMON_LETTERS)
        subsetter.subset(font)
        for record in font["name"].names:
            if record.nameID in (1, 4, 6):
                record.string = _SLIM_FONT.replace(" ", "") if record.nameID == 6 else _SLIM_FONT
        with atomic(path) as part:
            font.save(part)


@cache
def font_families() -> list[str]:
    """Return the fonts in which each letter is looked for, in order.

    Each PDF embeds the letters that it uses, and cutting them from the full font would take a third of a figure's time.
    So a slim copy comes first, if the cache folder can hold one.
    """
    others = [FULL_FONT, *sorted({font.name for font in fontManager.ttflist if font.name.startswith(_FALLBACK_FONTS)})]
    path = Path(mpl.get_cachedir(), f"fecc-sans-{mpl.__version__}.ttf")
    with suppress(OSError, RuntimeError):
        if not path.exists():
            _write_slim_font(path)
        fontManager.addfont(path)
        return [_SLIM_FONT, *others]
    return others
