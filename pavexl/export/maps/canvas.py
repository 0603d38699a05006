"""A picture that is drawn in millimetres of paper, from its top left corner."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np
from PIL import Image, ImageDraw

from pavexl.export.maps import fonts
from pavexl.export.maps.pens import WHITE, Pen
from pavexl.model.arrays import Floats
from pavexl.xlsx.colours import INK, MUTED

# About 250 dots to the inch. Pillow does not smooth lines, so they are drawn at twice that.
_PIXELS_PER_MM, _OVERSAMPLING = 10, 2
_SCALE = _PIXELS_PER_MM * _OVERSAMPLING
_CASING_MM, _HALO_MM = 0.22, 0.3
# A thinner line shows no notch where it bends.
_ROUNDED_FROM_MM = 0.6
# Corners, turn in degrees, and the radius that makes all look equally large.
_POLYGONS = {
    "square": (4, 0, 1.2),
    "triangle": (3, 0, 1.45),
    "diamond": (4, 45, 1.3),
    "wedge": (3, 180, 1.45),
}


class Canvas:
    def __init__(self, width_mm: float, height_mm: float) -> None:
        size = (round(width_mm) * _SCALE, round(height_mm) * _SCALE)
        self._image = Image.new("RGB", size, WHITE)
        self._draw = ImageDraw.Draw(self._image)
        self._font_path = fonts.japanese_font_path()

    def lines(self, parts: Sequence[Floats], pen: Pen) -> None:
        if pen.cased:
            self.lines(parts, Pen(INK, pen.width_mm + 2 * min(_CASING_MM, pen.width_mm / 2)))
        width, is_rounded = round(pen.width_mm * _SCALE), pen.width_mm >= _ROUNDED_FROM_MM
        for part in parts:
            pixels = (part * _SCALE).ravel().tolist()
            self._draw.line(pixels, pen.colour, width)
            for point in zip(pixels[::2], pixels[1::2], strict=True) if is_rounded else ():
                self._draw.circle(point, width / 2 - 0.5, pen.colour)

    def symbol(self, x: float, y: float, pen: Pen, radius_mm: float) -> None:
        for radius, colour in ((radius_mm + 1.4 * _CASING_MM, INK), (radius_mm, pen.colour)):
            if pen.symbol in _POLYGONS:
                corners, turn, size = _POLYGONS[pen.symbol]
                circle = (x * _SCALE, y * _SCALE, radius * size * _SCALE)
                self._draw.regular_polygon(circle, corners, turn, colour)
            else:
                self._draw.circle((x * _SCALE, y * _SCALE), radius * _SCALE, colour)

    def box(
        self,
        corners: Sequence[float],
        fill: str | None,
        outline: str | None = INK,
        *,
        radius_mm: float = 0,
    ) -> None:
        """``corners`` are left, top, right and bottom."""
        pixels = [round(each * _SCALE) for each in corners]
        self._draw.rounded_rectangle(
            pixels, radius_mm * _SCALE, fill, outline, round(0.25 * _SCALE)
        )

    def polygon(self, points: Sequence[tuple[float, float]], fill: str) -> None:
        self._draw.polygon((np.array(points) * _SCALE).ravel().tolist(), fill)

    def text(self, x: float, y: float, text: str, size_mm: float, anchor: str = "mm") -> None:
        """The anchor is Pillow's: ``lm`` is the middle of the left edge."""
        self._write(self._draw, (x * _SCALE, y * _SCALE), text, size_mm, anchor, INK)

    def slanted_text(self, x: float, y: float, text: str, size_mm: float, degrees: float) -> None:
        """In grey, and turned anticlockwise about its middle."""
        half = round((self.text_width_mm(text, size_mm) / 2 + size_mm) * _SCALE)
        patch = Image.new("RGBA", (2 * half, 2 * half), f"{WHITE}00")
        self._write(ImageDraw.Draw(patch), (half, half), text, size_mm, "mm", MUTED)
        patch = patch.rotate(degrees, Image.Resampling.BILINEAR)
        self._image.paste(patch, (round(x * _SCALE) - half, round(y * _SCALE) - half), patch)

    def _write(
        self,
        draw: ImageDraw.ImageDraw,
        at: tuple[float, float],
        text: str,
        size_mm: float,
        anchor: str,
        colour: str,
    ) -> None:
        font, halo = fonts.font_of(self._font_path, round(size_mm * _SCALE)), _HALO_MM * _SCALE
        draw.text(at, text, colour, font, anchor, stroke_width=halo, stroke_fill=WHITE)

    def text_width_mm(self, text: str, size_mm: float) -> float:
        font = fonts.font_of(self._font_path, round(size_mm * _SCALE))
        return self._draw.textlength(text, font) / _SCALE

    def png(self) -> tuple[bytes, int, int]:
        """The file, and its width and height in pixels."""
        image, file = self._image.reduce(_OVERSAMPLING), BytesIO()
        image.save(file, "PNG", compress_level=4)
        return file.getvalue(), image.width, image.height
