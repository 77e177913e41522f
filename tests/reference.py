"""docs/python.md, and the code on it."""

import re

from tests.support import ROOT

PAGE = (ROOT / "docs/python.md").read_text(encoding="utf-8")
CODE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
