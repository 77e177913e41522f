"""The one place that imports pandas, which is optional."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


def data_frame(data: Any, columns: Sequence[str] | None = None) -> "pandas.DataFrame":
    """From rows or columns, as `pandas.DataFrame` takes them. `columns` heads an empty one too."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from None
    return pandas.DataFrame(data, columns=columns)
