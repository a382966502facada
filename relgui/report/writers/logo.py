"""A report's logo: taken from a file, and unpacked for a page."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QImageReader

from relgui.core.problems import InputError, located
from relgui.files.logos import check_logo
from relgui.files.text import read_bytes

_KEPT = QSize(600, 200)
"""Sharp at its size on the page, and within the limit whatever it shows."""
_ROOM = QSizeF(170, 56)
_MOST_PIXELS_READ = 40_000_000


def logo_from(path: Path) -> bytes:
    """A small PNG of a PNG or JPEG file, without what else that file holds."""
    with located(path.name):
        buffer = QBuffer()
        buffer.setData(QByteArray(content := read_bytes(path)))
        reader = QImageReader(buffer, b"png" if content.startswith(b"\x89PNG") else b"jpeg")
        reader.setAutoDetectImageFormat(False)
        reader.setAutoTransform(True)
        if reader.size().width() * reader.size().height() > _MOST_PIXELS_READ:
            raise InputError(f"the picture has more than {_MOST_PIXELS_READ // 10**6} million pixels.")
        if (image := reader.read()).isNull():
            raise InputError("this is not a whole PNG or JPEG picture.")
    if image.size() != image.size().boundedTo(_KEPT):
        size = image.size().scaled(_KEPT, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))
        image = image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
    return logo_bytes(image)


def logo_bytes(image: QImage) -> bytes:
    """A PNG of the pixels alone."""
    pixels, buffer = image.convertToFormat(QImage.Format.Format_ARGB32), QBuffer()
    QImage(pixels.constBits(), pixels.width(), pixels.height(), pixels.format()).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def unpacked(logo: bytes) -> tuple[QImage, QSizeF]:
    """The picture, and its size on the page."""
    with located("report"):
        check_logo(logo)
        if (image := QImage.fromData(logo, "PNG")).isNull():  # type: ignore[arg-type]
            raise InputError("the logo is damaged. Remove it, or choose another.")
    return image, QSizeF(image.size()).scaled(_ROOM, Qt.AspectRatioMode.KeepAspectRatio)
