"""Tell a source's format from its content, and open it as a table."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import mpc
from .tables import cells
from .tables.delimited import Recogniser, read_delimited
from .tables.fixed_width import read_ruled
from .tables.json_table import read_json
from .tables.source import JSON_START, File, Line, Text, open_text
from .tables.table import BLOCK_ROWS, HEAD, Block, Table

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "File | pd.DataFrame | NDArray[Any]"


@contextmanager
def open_table(source: Source, recognises: Recogniser) -> Iterator[Table]:
    """Open any source. `recognises` helps to tell a header from the titles and comments by it."""
    if isinstance(source, np.ndarray):
        yield _from_array(source)
    elif hasattr(source, "itertuples"):  # A DataFrame, told without importing pandas.
        yield _from_pandas(source)
    else:
        with open_text(source) as text:
            if text.is_json:
                yield read_json(text, mpc.JSON_RECORDS)
                return
            head = _head(text)
            if not head:
                raise ValueError("The file is empty. If it is a file object, rewind it: seek(0).")
            rows = (line for _, line in head if not cells.COMMENT.match(line))
            if JSON_START.match("".join(islice(rows, 3))):
                raise ValueError(f"Line {head[0][0]} is a comment, which JSON forbids. Remove it.")
            yield (
                mpc.read_mpc(text, head)
                or read_ruled(text, head)
                or read_delimited(text, head, recognises)
            )


def _head(text: Text) -> list[Line]:
    """Give the first lines that are not blank, reaching past a long run of comments."""
    head, rows = [], 0
    for at, line in islice(text.lines(), 100 * HEAD):
        if line.strip():
            head.append((at, line))
            rows += not cells.COMMENT.match(line)
            if rows == HEAD:
                break
    return head


def _from_pandas(data: Any) -> Table:
    sample = list(data.head(HEAD).itertuples(index=False, name=None))
    blocks = partial(_blocks, lambda column: data.iloc[:, column].array)
    return Table(list(map(str, data.columns)), sample, blocks, "row", data.index.__getitem__)


def _from_array(array: NDArray[Any]) -> Table:
    if array.ndim != 2:
        raise ValueError(
            f"An array must have one row for each observation, not shape {array.shape}. "
            "Matrices of shape (n, 3, 3) need no reading: pass them straight to fit."
        )
    blocks = partial(_blocks, lambda column: array[:, column])
    return Table([""] * array.shape[1], array[:HEAD].tolist(), blocks, "row")


def _blocks(column_at: Callable[[int], Any], columns: Sequence[int]) -> Iterator[Block]:
    chosen = list(map(column_at, columns))
    for start in range(0, len(chosen[0]), BLOCK_ROWS):
        parts = [column[start : start + BLOCK_ROWS].tolist() for column in chosen]
        yield Block(range(start, start + len(parts[0])), parts, {})
