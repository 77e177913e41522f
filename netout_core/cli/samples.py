"""`netout samples`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import ScenarioError
from ..examples.samples import sample_tables
from ..files import write_bytes

Folder = Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to write the tables.")]


def samples(folder: Folder = Path()) -> None:
    """Write two weeks of invented tables to try: lanes, sales, stock and open orders."""
    tables = {folder / name: content for name, content in sample_tables().items()}
    try:
        for path, content in tables.items():
            if path.exists() and path.read_bytes() != content:
                raise ScenarioError(f"{path} exists, and would be lost. Name another folder.")
        for path, content in tables.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(path, content)
            print(path.as_posix())
    except (NotADirectoryError, IsADirectoryError, FileExistsError, PermissionError) as error:
        message = f"Cannot write {error.filename}: {error.strerror}. Name another folder."
        raise ScenarioError(message) from None
