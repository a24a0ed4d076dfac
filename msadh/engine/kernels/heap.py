"""A binary min-heap of integers in a fixed array. Entry 0 holds its size."""

from msadh.engine.kernels.jit import helper
from msadh.engine.matrix import Ints


@helper
def push(heap: Ints, key: int) -> None:
    heap[0] += 1
    place = heap[0]
    while place > 1 and heap[place >> 1] > key:
        heap[place] = heap[place >> 1]
        place >>= 1
    heap[place] = key


@helper
def pop(heap: Ints) -> int:
    least, key = heap[1], heap[heap[0]]
    heap[0] -= 1
    place = 1
    while 2 * place <= heap[0]:
        child = 2 * place
        if child < heap[0] and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= key:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = key
    return least
