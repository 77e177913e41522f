"""Two weeks of an invented coffee roaster's tables, in the shapes that real exports have.

docs/first-weeks.md walks through them. The example "This week's orders" is week 1, imported.
"""

import io
import zipfile
from pathlib import Path

from ..files import load
from ..scenario import Scenario

_FOLDER = Path(__file__).parent / "sample_tables"


def sample_tables() -> dict[str, bytes]:
    """Each table by its path, such as "week-1/sales.csv"."""
    paths = sorted(_FOLDER.glob("week-*/*.csv"))
    return {path.relative_to(_FOLDER).as_posix(): path.read_bytes() for path in paths}


def sample_tables_zip() -> bytes:
    """The same bytes on every server: the entries have no date of today."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sample_tables().items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16  # or else they unpack as unreadable
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def first_week() -> Scenario:
    """Week 1, on a network that has what the tables lack: a name, positions, units and a goal."""
    from ..tables import Upload, import_tables  # slow to import

    uploads = [Upload(path.name, path.read_bytes()) for path in sorted(_FOLDER.glob("week-1/*"))]
    return import_tables(uploads, into=load(_FOLDER / "network.json"))[0]
