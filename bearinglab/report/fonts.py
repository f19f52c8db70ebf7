"""Fonts for users' names in scripts that matplotlib's own font lacks, such as Chinese."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

# The plain faces of Windows, macOS and Linux come before whatever else is installed.
_PREFERRED = ("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "PingFang", "Hiragino Sans", "Noto Sans")


@contextmanager
def fonts_for(figure: Figure) -> Iterator[None]:
    """Draw `figure` inside this, and installed fonts supply the characters that its own font lacks."""
    artists = figure.findobj()
    texts = [artist for artist in artists if isinstance(artist, Text)]
    for axis in artists:
        if isinstance(axis, Axis) and axis.have_units():
            texts += axis.get_ticklabels()  # Categories become text only now.
    usual = findfont(FontProperties())
    if missing := _lacking(usual, frozenset("".join(text.get_text() for text in texts))):
        families, missing = _covering(missing)
        for text in texts:
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    if not missing:
        yield
        return
    _say_once()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font|Matplotlib currently does not support")
        yield


def _lacking(file: str, characters: frozenset[str]) -> frozenset[str]:
    font = get_font(file)
    return frozenset(c for c in characters if not c.isascii() and not font.get_char_index(ord(c)))


@cache
def _covering(missing: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Families that hold the characters, and the characters that none holds."""
    regular = {f.name: f.fname for f in fontManager.ttflist if (f.style, f.weight) == ("normal", 400)}
    families = []
    for name in sorted(regular, key=lambda name: (not name.startswith(_PREFERRED), name)):
        if "lastresort" in name.lower().replace(" ", ""):  # It has a box for every character.
            continue
        try:
            left = _lacking(regular[name], missing)
        except (OSError, RuntimeError):  # A font that is damaged, or has been removed.
            continue
        if left != missing:
            families.append(name)
        if not (missing := left):
            break
    return tuple(families), missing


@cache
def _say_once() -> None:
    logging.getLogger("bearinglab").warning(
        "warning: no installed font has all the characters of your names, so the figures show boxes for some. "
        "Install one, such as Noto Sans CJK, and delete matplotlib's fontlist-*.json."
    )
