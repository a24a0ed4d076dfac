"""Trees into TreeData, where pycea finds them."""

import gc
import io
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from msadh.errors import InputError
from msadh.model.phylogeny import Phylogeny
from msadh.writers.scverse_matrix import adapt, safe_name, to_frame

if TYPE_CHECKING:
    import networkx


_OVERLAP = "the cells are in the tree"


def check_installed() -> None:
    if find_spec("treedata") is None:
        raise InputError("writing TreeData needs: pip install 'msadh[treedata]'")


def add_tree(data: Any, tree: Phylogeny, key: str) -> str | None:
    """Put the tree into `obst`, beside the trees that are there. Returns a warning, if any."""
    if getattr(data, "alignment", "leaves") == "nodes":
        raise InputError("the TreeData has a row for every node, which a new tree's ancestors lack")
    taxa = set(tree.instance.taxa)
    others = [name for name in data.obst if name != key and not taxa.isdisjoint(data.obst[name])]
    is_news = bool(others) and not getattr(data, "has_overlap", False)
    if others:
        data.allow_overlap = True
    data.obst[key] = _to_graph(tree, str(data.uns.get("default_depth", "depth")))
    if not is_news:
        return None
    advice = f"pycea needs tree={key!r}. Under that tree's key, ours would replace it"
    return f"{_OVERLAP} {others[0]!r} too, so allow_overlap is set and {advice}"


def to_treedata(tree: Phylogeny, key: str) -> Any:
    """A copy of what the matrix came from, or else a TreeData of the matrix, with the tree."""
    check_installed()
    import treedata

    instance = tree.instance
    if instance.legend.container is None:
        frame, uns = to_frame(instance)
        data = treedata.TreeData(obs=frame[[]], obsm={"characters": frame}, uns=uns)
    else:
        whole = instance.legend.container()
        whole = whole.to_memory() if whole.isbacked else whole
        data = whole if instance.num_taxa == whole.n_obs else whole[list(instance.taxa)]
        data = data.copy() if hasattr(data, "obst") else treedata.TreeData(data.copy())
        adapt(data, instance)
    for heading, labels in instance.legend.annotations.items():
        if heading not in data.obs:
            data.obs[safe_name(heading)] = data.obs_names.map(labels.get).astype("category")
    if warning := add_tree(data, tree, key):
        warnings.warn(warning, stacklevel=3)
    return data


def to_h5td(tree: Phylogeny, key: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        warnings.filterwarnings("always", _OVERLAP)
        data = to_treedata(tree, key)
        data.uns = _with_text_keys(data.uns)
        data.write_h5td(content)
    # A TreeData refers to itself, so only the collector frees it, and the whole input with it.
    del data
    gc.collect()
    return content.getvalue()


def _to_graph(tree: Phylogeny, default_depth: str) -> "networkx.DiGraph":
    """Nodes have their `depth` in edges and their `cost`. pycea draws by `default_depth`."""
    graph = tree.to_networkx(has_bits=False)
    depths, costs = [0], [0.0]
    for parent, node in tree.edges():
        depths.append(depths[parent] + 1)
        costs.append(round(costs[parent] + tree.lengths[node], 6))
    for name, depth, cost in zip(tree.names, depths, costs, strict=True):
        graph.nodes[name].update({default_depth: depth, "depth": depth, "cost": cost})
    return graph


def _with_text_keys(value: Any) -> Any:
    """Cassiopeia's priors have numbers for keys, which HDF5 cannot hold."""
    if not isinstance(value, Mapping):
        return value
    return {str(key): _with_text_keys(each) for key, each in value.items()}
