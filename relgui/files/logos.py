"""The limits of a report's logo, which are checked before the picture is unpacked."""

import struct

from relgui.core.problems import InputError

MOST_LOGO_BYTES = 500_000
LONGEST_LOGO_SIDE = 2000
_PNG_START = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"


def check_logo(logo: bytes) -> None:
    if len(logo) > MOST_LOGO_BYTES:
        raise InputError(f"the logo is larger than the limit of {MOST_LOGO_BYTES // 1000} kB.")
    if not logo.startswith(_PNG_START) or len(logo) < len(_PNG_START) + 8:
        raise InputError("the logo is not a PNG picture.")
    if not all(0 < side <= LONGEST_LOGO_SIDE for side in struct.unpack_from(">II", logo, len(_PNG_START))):
        raise InputError(f"each side of the logo must have 1 to {LONGEST_LOGO_SIDE:,} pixels.")
