"""A link as a QR code, for a class to scan from a projector."""

import segno

# What the largest code holds at the least error correction. A projected code has no stains to
# make up for, and less correction gives larger squares.
_MOST_BYTES = 2953
# From this version on a code is over 120 squares wide.
_DENSE_VERSION = 26


def qr_code(address: str) -> dict[str, str | None]:
    """The `image` as a data URL, if the address fits a code, and a `note` if it hardly does."""
    if len(address.encode()) > _MOST_BYTES:
        note = (
            f"This link is too long for a QR code: it has {len(address):,} characters, and a code "
            f"holds {_MOST_BYTES:,}. Send the link, or play on a smaller network."
        )
        return {"image": None, "note": note}
    code = segno.make_qr(address, error="L", encoding="utf-8")
    dense = "This code is dense. Phones at the back of a room may need the link instead."
    return {
        # Black on white in both themes, since not every scanner reads an inverted code.
        "image": code.svg_data_uri(light="white", omitsize=True, svgclass=None, lineclass=None),
        "note": dense if int(code.version) >= _DENSE_VERSION else None,
    }
