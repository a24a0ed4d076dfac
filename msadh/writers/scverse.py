"""Trees into TreeData, where pycea finds them."""

import io
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.model.instance import Instance
from msadh.model.phylogeny import Phylogeny
from msadh.writers.site_tables import by_character, by_site

if TYPE_CHECKING:
    import networkx


def check_installed() -> None:
    if find_spec("treedata") is None:
        raise InputError("writing TreeData needs: pip install 'msadh[treedata]'")


def add_tree(data: Any, tree: Phylogeny, key: str) -> bool:
    """Put the tree into `obst`. Returns whether the trees there made it set `allow_overlap`."""
    if getattr(data, "alignment", "leaves") == "nodes":
        raise InputError("the TreeData has a row for every node, which a new tree's ancestors lack")
    others = (data.obst[name] for name in data.obst if name != key and not data.allow_overlap)
    if is_overlap := any(taxon in other for other in others for taxon in tree.instance.taxa):
        data.allow_overlap = True
    data.obst[key] = _to_graph(tree)
    return is_overlap


def to_treedata(tree: Phylogeny, key: str) -> Any:
    """A copy of what the matrix came from, or else a TreeData of the matrix, with the tree."""
    check_installed()
    import treedata

    instance = tree.instance
    if instance.legend.container is None:
        data = _of_matrix(instance)
    else:
        whole = instance.legend.container()
        whole = whole.to_memory() if whole.isbacked else whole
        data = whole if instance.num_taxa == whole.n_obs else whole[list(instance.taxa)]
        data = data.copy() if hasattr(data, "obst") else treedata.TreeData(data.copy())
    for heading, labels in instance.legend.annotations.items():
        if heading not in data.obs:
            data.obs[_name(heading)] = data.obs_names.map(labels.get).astype("category")
    add_tree(data, tree, key)
    return data


def to_h5td(tree: Phylogeny, key: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        data = to_treedata(tree, key)
        data.uns = _with_text_keys(data.uns)
        data.write_h5td(content)
    return content.getvalue()


def _to_graph(tree: Phylogeny) -> "networkx.DiGraph":
    """Nodes have their `depth` in edges, which pycea draws by default, and their `cost`."""
    graph = tree.to_networkx(has_bits=False)
    graph.nodes[graph.graph["root"]].update(depth=0, cost=0)
    for parent, child, length in graph.edges(data="length"):
        above = graph.nodes[parent]
        graph.nodes[child].update(depth=above["depth"] + 1, cost=round(above["cost"] + length, 6))
    return graph


def _of_matrix(instance: Instance) -> Any:
    import pandas
    import treedata

    table = by_site(instance) or by_character(instance)
    if any("/" in state for _, state in table.keys):
        table = by_site(instance, is_numbered=True) or table
    rows = (
        [state.replace("?", "-1") if state == "?" else state for state in row] for row in table.rows
    )
    names = pandas.Index(instance.taxa, dtype=object)
    characters = pandas.DataFrame(rows, names, list(map(_name, table.sites)), dtype="category")
    uns: dict[str, Any] = {"unmodified_state": "0", "missing_state": "-1"}
    columns = {site: str(j) for j, site in enumerate(table.sites)}
    for (site, state), character in zip(table.keys, instance.characters, strict=True):
        if character in instance.legend.priors:
            states = uns.setdefault("priors", {}).setdefault(columns[site], {})
            states[state] = instance.legend.priors[character]
    return treedata.TreeData(
        obs=pandas.DataFrame(index=names), obsm={"characters": characters}, uns=uns
    )


def _name(text: str) -> str:
    """In HDF5, a slash would start a folder."""
    return text.replace("/", ">")


def _with_text_keys(value: Any) -> Any:
    """Cassiopeia's priors have numbers for keys, which HDF5 cannot hold."""
    if not isinstance(value, Mapping):
        return value
    return {str(key): _with_text_keys(each) for key, each in value.items()}
