"""Runs TypeScript's checker on the page's scripts, except those that biome.json exempts.

The checker follows imports, and the types that it guesses for an exempt file are often wrong. So
it runs on a copy in which each exempt file is only the list of its exported names.
"""

import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_DECLARED = re.compile(r"^export (?:async )?(?:function\*?|class|const|let) ([\w$]+)", re.MULTILINE)
_LISTED = re.compile(r"^export \{([^}]*)\}", re.MULTILINE)


def exported_names(source: str) -> list[str]:
    listed = ",".join(_LISTED.findall(source)).split(",")
    return _DECLARED.findall(source) + [entry.split()[-1] for entry in listed if entry.strip()]


def main() -> int:
    patterns = json.loads((ROOT / "biome.json").read_text("utf-8"))["files"]["includes"]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "assets", Path(folder, "assets"))
        shutil.copy(ROOT / "tsconfig.json", folder)
        for exempt in (Path(folder, each[1:]) for each in patterns if each.startswith("!")):
            if exempt.is_file():
                names = exported_names(exempt.read_text("utf-8"))
                declarations = "".join(f"export const {name}: any;\n" for name in names)
                exempt.with_suffix(".d.ts").write_text(declarations + "export {};\n", "utf-8")
                exempt.unlink()
        return subprocess.run([ROOT / "node_modules/.bin/tsc"], cwd=folder).returncode


if __name__ == "__main__":
    raise SystemExit(main())
