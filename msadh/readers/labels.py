"""What the name of a column suggests about its content."""

import re

_OF_NAMES = re.compile(
    r"#? ?(?:(?:cell|taxon|taxa|sample|species|language|leaf|tip|node|clone|otu|row|obs"
    r"|mutation|variant|gene|site|character)s?[ _.]?)?(?:ids?|names?|bc|barcodes?|labels?)?"
    r"|index|unnamed: 0|cellid ?[x/] ?mutid",
    re.IGNORECASE,
)
_OF_METADATA = re.compile(
    r"(?:^|[\W_])n?(?:cluster|batch|sample|umi|read|count|total|group|clone|label|index|id|type"
    r"|time|day|age|year|pos|position|chr|depth)s?(?:$|[\W_])",
    re.IGNORECASE,
)


def heads_names(label: str) -> bool:
    """Whether this usually heads a column of names. An empty cell does."""
    return bool(_OF_NAMES.fullmatch(label.strip()))


def heads_metadata(label: str) -> bool:
    return bool(_OF_METADATA.search(label)) or heads_names(label)


def stem(label: str) -> str | None:
    """What precedes the number in a name like ``r12``."""
    letters = label.strip().rstrip("0123456789")
    return letters.casefold() if letters and letters != label.strip() else None


def is_series(labels: list[str]) -> bool:
    """Whether the first two differ only in their numbers, as ``r1`` and ``r2`` do."""
    return len(labels) > 1 and stem(labels[0]) is not None and stem(labels[0]) == stem(labels[1])
