"""`msadh.read`, and the types that every function takes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from msadh.api import calls
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix
from msadh.runtime.files import PathLike
from msadh.runtime.keywords import public

if TYPE_CHECKING:
    import anndata
    import numpy
    import pandas


Matrix: TypeAlias = (
    "Instance | PathLike | Sequence[Any] | numpy.ndarray | pandas.DataFrame | anndata.AnnData"
)
Priors = PathLike | Mapping[Any, Any] | Sequence[Mapping[Any, float]] | Literal[False]
Weights: TypeAlias = "PathLike | Mapping[Any, float] | Sequence[float] | numpy.ndarray"
Missing = Literal["free", "zero"]
States = Literal["lineage", "genotype", "ordered", "binary"]
Columns = str | Sequence[str] | None
Symbols = str | float | Sequence[str | float]


class Reading(TypedDict, total=False):
    """The keywords of `read` that the other functions pass on to it."""

    default_prior: float | None
    count_sites_from: int | None
    states: States | None
    unedited: Symbols
    unknown: Symbols
    mutated: Symbols
    threshold: float | None
    transpose: bool | None
    ignore_columns: Sequence[str]
    keep_columns: Sequence[str]
    cell_column: Columns
    barcode_column: Columns
    site_columns: Sequence[str]
    format: str | None
    encoding: str | None
    header: bool | None
    names: bool | None
    layer: str | None
    only: Mapping[str, Any] | None
    min_umi: int | None
    top_umi: bool
    umi_column: str | None
    max_site_missing: float | None
    max_cell_missing: float | None
    min_depth: int | None
    min_quality: float | None
    passed_only: bool
    estimate_priors: bool
    annotate: Any
    legacy_reading: bool


@public
def read(
    matrix: Matrix,
    *,
    priors: Priors | None = None,
    weights: "Weights | None" = None,
    missing: Missing = "free",
    default_prior: float | None = None,
    count_sites_from: int | None = None,
    states: States | None = None,
    unedited: Symbols = (),
    unknown: Symbols = (),
    mutated: Symbols = (),
    threshold: float | None = None,
    transpose: bool | None = None,
    ignore_columns: Sequence[str] = (),
    keep_columns: Sequence[str] = (),
    cell_column: Columns = None,
    barcode_column: Columns = None,
    site_columns: Sequence[str] = (),
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    names: bool | None = None,
    layer: str | None = None,
    only: Mapping[str, Any] | None = None,
    min_umi: int | None = None,
    top_umi: bool = False,
    umi_column: str | None = None,
    max_site_missing: float | None = None,
    max_cell_missing: float | None = None,
    min_depth: int | None = None,
    min_quality: float | None = None,
    passed_only: bool = False,
    estimate_priors: bool = False,
    annotate: Any = None,
    legacy_reading: bool = False,
) -> Instance:
    """Make an `Instance`, whose `notes` say what was understood.

    A note that starts with "warning" is also raised as a Python warning. ``legend.plan`` has the
    role of each column, the meaning of each symbol, and the options that state both in full.

    Parameters
    ----------
    matrix
        A file's path, a list of bit strings, nested lists, a numpy array, a pandas frame, an
        AnnData or a TreeData. A frame may be a long table, such as an allele table.
    priors
        Edit probabilities: an edit costs -ln p.

        A file, a frame, ``{allele: probability}``, ``{site: {state: probability}}`` with each site
        given by its 0-based index or its name, or a list of ``{state: probability}``. By default
        an AnnData's own are used, which False prevents.
    weights
        The cost of each character.

        A file, a list, or a dictionary by name.
    missing
        Fill unknown entries in as cheaply as possible, or with 0.
    default_prior
        The probability of an edit that the priors do not list.
    count_sites_from
        Match priors or weights by the number in each site's name, counted from 0 or 1.
    states
        lineage: each value but 0 is an edit of its own. genotype: 1 and 2 are mutated, 3 is
        missing. ordered: 0 leads to 1, and 1 to 2. binary: only 0 and 1. Detected by default.
    unedited
        A value that means unedited.
    unknown
        A value that means missing.
    mutated
        A value that means mutated, in a table of calls such as yes and no.
    threshold
        The entries are counts or probabilities, and mutated from this value on.
    transpose
        Whether the taxa are in columns, not rows. Detected by default.
    ignore_columns
        A column to leave out.
    keep_columns
        A column that is a site, though it looks like metadata.
    cell_column
        The column that names the cells. Several are joined.
    barcode_column
        In a long table, the column of integrations, tapes or variants. Several are joined.
    site_columns
        Only these columns are sites.
    format
        csv, tsv, table, alleles, tapes, pairs, gestalt, events, bits, fasta, nexus, phylip, tnt,
        vcf, mtx, sphyr, scite, h5ad, h5td or zarr. Detected by default.

        A frame may be said to be a table, or one of the four long kinds.
    encoding
        The code page of a file that is not Unicode.
    header
        Whether a table's first row names the sites. Detected by default.
    names
        Whether its first column names the taxa. Detected by default.
    layer
        The obsm entry or layer of an AnnData or TreeData.
    only
        Read just the rows that have this value in this column, such as one clone.

        In Python, ``{column: value}``.
    min_umi
        Drop the rows of a long table that have fewer UMIs.
    top_umi
        Of several rows for one cell and barcode, keep the one with the most UMIs.
    umi_column
        The column of UMI counts, unless it is headed like UMI.
    max_site_missing
        Drop the sites that are unknown in more than this share of the cells, from 0 to 1.
    max_cell_missing
        Then drop the cells that are unknown at more than this share of the sites.
    min_depth
        In a VCF, a call with fewer reads (DP, or else AD) is unknown.
    min_quality
        In a VCF, a call of a lower quality (GQ) is unknown.
    passed_only
        In a VCF, drop the records that failed a FILTER, and make calls that failed FT unknown.
    estimate_priors
        In a table of alleles or tapes, take as each allele's prior the share of all pairs of
        barcode and clone in which it is seen.
    annotate
        Labels that colour the leaves in the plot: a column of the matrix or of `obs`, a file, a
        frame, a series, a dictionary by taxon, or a list of these.
    legacy_reading
        Read as msadh 0.1 did.

    Raises
    ------
    InputError
        The input cannot be used. The message names the place and the cause.
    """
    options = dict(locals())
    instance = read_matrix(options.pop("matrix"), **options)
    calls.announce(instance, matrix)
    return instance
