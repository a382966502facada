"""Tables for pandas, which is optional."""

from collections.abc import Mapping
from typing import Any

from relgui.core.problems import InputError


def frame_of(columns: Mapping[str, Any], index: Any, index_name: str, **attrs: Any) -> Any:
    """A DataFrame."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_pandas needs pandas, which is not installed. Install it: pip install pandas") from None
    frame = pandas.DataFrame(columns, index=pandas.Index(index, name=index_name))
    frame.attrs.update(attrs)
    return frame
