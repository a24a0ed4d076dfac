"""Write an Instance as the text of a matrix file."""

from msadh.instance import Instance


def to_matrix_text(instance: Instance, format: str = "csv") -> str:
    rows = list(zip(instance.taxa, instance.to_strings(), strict=True))
    if format == "bits":
        lines = [row for _, row in rows]
    elif format == "phylip":
        lines = [f"{len(rows)} {instance.num_characters}"] + [f"{n:<9} {row}" for n, row in rows]
    elif format == "nexus":
        lines = ["#NEXUS", "BEGIN DATA;"]
        lines += [f"DIMENSIONS NTAX={len(rows)} NCHAR={instance.num_characters};", "MATRIX"]
        lines += [f"{name} {row}" for name, row in rows] + [";", "END;"]
    else:
        lines = [",".join(["taxon", *(character.name for character in instance.characters)])]
        lines += [",".join([name, *row]) for name, row in rows]
    return "".join(line + "\n" for line in lines)
