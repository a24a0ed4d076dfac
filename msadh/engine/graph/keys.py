"""Pairs of numbers as single integers that sort as the pairs do, and groups of sorted entries."""

import numpy as np

from msadh.engine.matrix import Ints


def pack_keys(first: Ints, second: Ints) -> Ints:
    return first << 32 | second


def split_keys(keys: Ints) -> tuple[Ints, Ints]:
    return keys >> 32, keys & 0xFFFFFFFF


def firsts(groups: Ints, size: int) -> Ints:
    """Where each group starts, once sorted, and where the last ends."""
    return np.append(0, np.cumsum(np.bincount(groups, minlength=size)))


def ranges(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """For each number in each range, the range's place, and the number."""
    place = np.repeat(np.arange(len(starts)), ends - starts)
    return place, np.arange(len(place)) + (ends - np.cumsum(ends - starts))[place]
