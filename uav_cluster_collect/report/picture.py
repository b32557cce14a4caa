"""What all pictures share."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib.figure import Figure

from uav_cluster_collect.model.errors import InputError

SUFFIXES = (".png", ".svg", ".pdf")


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in {', '.join(SUFFIXES)}")


def literal(text: str) -> str:
    """Escape dollar signs, since Matplotlib reads the text between two as mathematics."""
    return text.replace("$", r"\$")


@contextmanager
def missing_glyphs_allowed() -> Iterator[None]:
    """An id may have letters that the font lacks. They are drawn as boxes, with no warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def render(figure: Figure, path: Path) -> bytes:
    """Return the picture in the format that `path` names."""
    content = io.BytesIO()
    with missing_glyphs_allowed():
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=130)
    return content.getvalue()
