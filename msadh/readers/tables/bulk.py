"""Split and code the regular blocks of a large table with numpy. `delimited` is its plain twin."""

import numpy as np
from numpy.typing import NDArray

from msadh.readers.grid import Coder

_KEY_BYTES = 8
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(_KEY_BYTES + 1)], np.uint64)
_SLOT_BITS = 16
_SPREAD = np.uint64(0x9E3779B97F4A7C15)


class BulkCoder:
    """A cell of up to eight bytes is its own key, and a hash table remembers each key's code."""

    def __init__(
        self, coder: Coder, separator: str, width: int, name_column: int | None, first: int
    ) -> None:
        """The columns before `first` are dropped."""
        self._coder, self._separator, self._width = coder, ord(separator), width
        self._name_column = name_column
        self._columns = [j for j in range(first, width) if j != name_column]
        # No cell has this key, which is not UTF-8.
        self._keys = np.full(1 << _SLOT_BITS, _MASKS[-1])
        self._codes = np.zeros(1 << _SLOT_BITS, "<u4")

    def encode(self, block: str) -> tuple[list[str], list[str]] | None:
        """The names and the coded rows. None unless each line is full and starts with no space."""
        content = f"{block}\n".encode(errors="surrogatepass")
        data = np.frombuffer(content + bytes(_KEY_BYTES), np.uint8)
        is_line_end = data == ord("\n")
        ends = np.flatnonzero(is_line_end | (data == self._separator))
        last = ends[self._width - 1 :: self._width]
        if len(ends) != np.count_nonzero(is_line_end) * self._width or not is_line_end[last].all():
            return None
        starts = np.append(0, ends[:-1] + 1).reshape(-1, self._width)
        ends = ends.reshape(starts.shape)
        initials = data[starts[:, 0]]
        if (
            not self._columns
            or (
                (initials <= ord(" ")) | (initials > ord("~")) | (initials == self._separator)
            ).any()
        ):
            return None
        names = []
        if self._name_column is not None:
            spans = starts[:, self._name_column], ends[:, self._name_column]
            names = list(map(str.strip, _texts(content, *spans)))
        codes = self._code(
            content, data, *(at.take(self._columns, 1).ravel() for at in (starts, ends))
        )
        text, step = codes.tobytes().decode("utf-32-le", "surrogatepass"), len(self._columns)
        return names, [text[start : start + step] for start in range(0, len(text), step)]

    def _code(
        self,
        content: bytes,
        data: NDArray[np.uint8],
        starts: NDArray[np.intp],
        ends: NDArray[np.intp],
    ) -> NDArray[np.uint32]:
        lengths = ends - starts
        windows = np.ndarray(len(content), "<u8", data, strides=(1,))
        keys = windows[starts] & _MASKS.take(lengths, mode="clip")
        slots = (keys * _SPREAD >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
        codes = self._codes.take(slots)
        is_long = lengths > _KEY_BYTES
        new = np.flatnonzero((self._keys.take(slots) != keys) | is_long)
        cells = _texts(content, starts[new], ends[new])
        codes[new] = list(map(ord, map(self._coder.__getitem__, cells)))
        short = new[~is_long[new]]
        # Of the cells that want one slot, one must give both the key and the code.
        short = short[np.unique(slots[short], return_index=True)[1]]
        self._keys[slots[short]], self._codes[slots[short]] = keys[short], codes[short]
        return codes


def _texts(content: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> list[str]:
    parts = list(map(content.__getitem__, map(slice, starts.tolist(), ends.tolist())))
    return b"\n".join(parts).decode(errors="surrogatepass").split("\n") if parts else []
