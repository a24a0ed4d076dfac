"""The certificate checker without each of its checks in turn, and with slips in its sums."""

from ..edits import Drop, Mutant, Replace

# For each property and module: the mutant's name, and text from the check that it removes.
_CHECKS = {
    ("lies", "errors"): {"any-claim": "raise Refuted"},
    ("lies", "verdict"): {
        "character-in-range": "blocks: no such character",
        "disjoint-blocks": "counted twice",
        "stated-cost": "tree: it costs",
        "stated-bound": "the blocks prove",
        "every-taxon-placed": "not every taxon",
        "taxon-has-its-ones": "lacks one of its 1s",
        "taxon-keeps-its-zeros": "has a 1 for a 0",
    },
    ("lies", "limits"): {"potential-limit": "a state's potentials", "cut-limit": "times moats"},
    ("lies", "cuts"): {"moat-has-terminal": "start with a terminal", "moat-lacks-sink": "no state"},
    ("breaches", "cuts"): {"cut-sign": "is negative", "moat-arc-limit": "arcs in moats"},
    ("lies", "ancestors"): {"complete-graph": "incomplete graph", "radius": "out of range"},
    ("lies", "prices"): {"undercut": "less than they pay"},
    ("breaches", "prices"): {
        "price-for-each": "differ in length",
        "price-sign": "is negative",
        "unit-of-prices": "does not divide",
        "contender-limit": "the sets of taxa",
        "fork-limit": "number of forks",
    },
    ("lies", "steps"): {
        "terminals-once": "each terminal once",
        "disjoint-parts": "two parts share",
        "owner-is-terminal": "of no terminal",
        "sink-at-zero": "at no state",
        "sorted-potentials": "must rise",
        "shares-within-cost": "exceed its cost",
    },
    ("breaches", "errors"): {"any-syntax": "raise Malformed"},
    ("breaches", "document"): {
        "file-size": "the file's size",
        "unpacked-size": "the unpacked size",
        "mark-limit": "lists, objects and keys",
        "bracket-depth": "nested far deeper",
        "readable-file": "cannot read",
        "valid-json": "not JSON",
        "unique-keys": "same key twice",
        "format-name": "not a certificate",
        "version": "reads version",
        "cuts-need-version-2": "has no cuts",
        "known-tag": "no known",
        "exact-keys": "exactly the keys",
        "list-type": "expected a list",
        "integer-type": "expected an integer",
        "string-type": "expected a string",
    },
    ("breaches", "limits"): {
        "any-limit": "past the limit of",
        "taxon-limit": "the number of taxa",
        "recurrence-weight-limit": "taxa times weight",
        "graph-weight-limit": "precision times weight",
        "subset-limit": "sets of taxa times bits",
        "state-limit": "states times bits",
        "priced-taxon-limit": "priced taxa",
        "price-limit": "the sum of all 1s",
        "depth-limit": "the nesting of steps",
    },
    ("breaches", "verdict"): {
        "fitting-rows": "do not fit",
        "weight-sign": "weight is negative",
        "digest": "for another matrix",
        "block-failures": "raise type(error)",
        "node-limit": "nodes times characters",
        "gains-for-parents": "differ in length",
        "parent-first": "follow its parent",
        "gain-in-range": "tree: no such character",
        "node-in-range": "at no node",
        "taxon-in-range": "no such taxon",
        "positive-precision": "must be positive",
    },
    ("breaches", "ancestors"): {
        "state-length": "two or three integers",
        "earlier-sources": "not a merge of earlier",
        "dividing-unit": "does not divide",
        "distinct-states": "listed twice",
        "arc-limit": "the number of arcs",
    },
    ("breaches", "steps"): {
        "no-spare-steps": "left over",
        "every-case-covered": "the steps end",
        "branch-in-range": "no such state",
        "equal-lists": "differ in length",
        "potential-sign": "is negative",
    },
}

# The name, the property, the module, and the text before and after.
_SLIPS = [
    ("merge-may-come-first", "breaches", "ancestors", "merged < max(one, other)", "merged < 0"),
    ("true-is-an-integer", "breaches", "document", "type(value) is int", "isinstance(value, int)"),
    ("counts-covered-again", "lies", "verdict", "set(present) - set(covered)", "set(present)"),
    ("drops-cheaper-arcs", "any-radii", "ancestors", "first + second <=", "first <="),
    ("takes-the-dearer-branch", "any-radii", "steps", "min(including,", "max(including,"),
    ("forgets-the-cutoff", "lies", "steps", 'min(step["cutoff"],', "min(_NO_TREE,"),
    ("fixes-one-unit-early", "any-radii", "steps", "slack, spare, tick", "slack, spare - 1, tick"),
    (
        "rounds-past-the-total",
        "any-radii",
        "steps",
        "-(-total // precision)",
        "total // precision + 1",
    ),
    ("sieves-one-step-early", "partners", "partners", "start = most -", "start = 1 + most -"),
    ("rounds-prices-up", "partners", "partners", "weights // unit,", "weights // unit + 1,"),
    ("light-taken-as-heavy", "partners", "partners", "weights >= radii", "weights + 1 >= radii"),
    ("skips-its-own-word", "partners", "partners", "* words < first", "* words + 63 < first"),
    ("clause-one-short", "partners", "partners", "total >= radius", "total + 1 >= radius"),
    ("shares-any-clause", "partners", "partners", " or path[depth] != clause", ""),
    ("halves-shares-downward", "cuts", "cuts", "(num_left + 1) // 2", "num_left // 2"),
    ("counts-even-cuts-as-odd", "cuts", "cuts", '"moats"]) + 1) // 2', '"moats"]) + 2) // 2'),
    ("charges-arcs-within-moats", "cuts", "cuts", "cut)[does_leave]", "cut)"),
    ("forgets-the-cuts-shares", "cuts", "steps", "slack - shares", "slack"),
    ("takes-the-whole-margin", "prices", "prices", "min(least, int(", "max(least, int("),
    ("rivals-forget-the-margin", "prices", "prices", "[own[one]] - self.margin", "[own[one]]"),
    ("sisters-forget-the-margin", "prices", "prices", "may_save + self.margin >", "may_save >"),
    ("rivals-have-everything", "prices", "prices", "&= ~smaller.must.take(rival, 1)", "= 0"),
    ("keeps-the-dearest-fork", "prices", "prices", "lexsort((surplus,", "lexsort((-surplus,"),
    ("unwelcomes-one-early", "prices", "prices", "may_save <= behind", "may_save - 1 <= behind"),
    ("misses-a-split-by-one", "recurrence", "recurrence", "- most + 1", "- most + 2"),
    ("saves-forbidden-gains", "recurrence", "recurrence", "every & allows", "every"),
]

MUTANTS = [
    Mutant(
        f"unchecked-{name}",
        f"the certificate checker lacks the check that says {text!r}",
        f"certificates.{suspect}",
        [Drop(f"msadh_oracles.certificate.{module}", text)],
    )
    for (suspect, module), checks in _CHECKS.items()
    for name, text in checks.items()
] + [
    Mutant(
        f"checker-{name}",
        f"the certificate checker has {new!r} for {old!r}",
        f"checker.{suspect}"
        if suspect in ("partners", "cuts", "prices")
        else f"certificates.{suspect}",
        [Replace(f"msadh_oracles.certificate.{module}", old, new)],
    )
    for name, suspect, module, old, new in _SLIPS
]
