"""The type on a map: a Japanese font of the PC's own, or else Pillow's Latin one."""

import os
from functools import cache
from pathlib import Path

from PIL import ImageFont

# Of Windows, macOS and Linux. Every Windows has at least one of the first three.
_JAPANESE_FONTS = (
    *("meiryo.ttc", "YuGothM.ttc", "msgothic.ttc"),
    *("ヒラギノ角ゴシック W3.ttc", "Hiragino Sans GB.ttc"),
    *("NotoSansCJK-Regular.ttc", "NotoSansCJKjp-Regular.otf", "ipaexg.ttf", "ipag.ttf"),
)


@cache
def japanese_font_path() -> str | None:
    # Pillow searches the system's folders for a bare name, but only if WINDIR is set on Windows.
    windows_fonts = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "Fonts")
    for name in _JAPANESE_FONTS:
        path = windows_fonts / name
        try:
            return str(ImageFont.truetype(path if path.is_file() else name).path)
        except OSError:
            continue
    return None


@cache
def font_of(path: str | None, size_px: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.truetype(path, size_px) if path else ImageFont.load_default(size_px)
