"""A flag that takes one value keeps its last, as in other commands, but not without a word."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperOption

from .console import print_notices


class NotingRepeats(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(list(args))
        print_notices(
            f"{max(flag.opts, key=len)} takes one value, and was given {count}. "
            f"Only the last counts: {values[flag.name]}"
            for flag, count in Counter(given).items()
            if count > 1 and isinstance(flag, TyperOption) and not (flag.multiple or flag.is_flag)
            if flag.name
        )
        return super().parse_args(ctx, args)
