"""The matrix as a solver is given it, and as its failures are saved and read back."""

from dataclasses import dataclass, replace
from pathlib import Path

from msadh.generators.lineage import to_priors_text
from msadh.model.instance import Instance
from msadh.readers.files import read_matrix

from ..cases.kinds import MATRIX, Kind
from ..cases.nearby import plain_names
from . import invocation, lineage_files


@dataclass(frozen=True)
class InputFiles:
    format: str
    is_command: bool
    is_weighted: bool

    @property
    def _is_lineage(self) -> bool:
        return self.format == "lineage"

    def to_kind(self) -> Kind:
        return replace(MATRIX, save=self._save, load=self._load, attachments=self._attachments)

    def with_plain_names(self, instance: Instance) -> Instance:
        """t1, t2, ... fit every format, and are what a format without names implies."""
        taxa, characters = plain_names(instance.num_taxa, instance.num_characters)
        if self._is_lineage:
            return replace(lineage_files.numbered(instance), taxa=taxa, notes=())
        if instance.taxa is taxa and instance.characters is characters:
            return instance
        rows = instance.must, instance.allowed
        return Instance(taxa, characters, *rows, instance.weights, instance.scale)

    def priors(self, plain: Instance) -> bytes | None:
        return to_priors_text(plain).encode() if self._is_lineage and self.is_weighted else None

    def _save(self, instance: Instance) -> tuple[str, bytes]:
        """For a command, the very file that it was given."""
        plain = self.with_plain_names(instance)
        is_file = self.is_command or self._is_lineage
        return invocation.to_file(plain, self.format) if is_file else MATRIX.save(plain)

    def _attachments(self, instance: Instance) -> dict[str, bytes]:
        priors = self.priors(self.with_plain_names(instance))
        return {} if priors is None else {lineage_files.PRIORS_ENDING: priors}

    def _load(self, path: Path) -> Instance:
        if self._is_lineage and path.suffix == invocation.SUFFIXES["lineage"]:
            priors = path.with_name(path.stem + lineage_files.PRIORS_ENDING)
            has_priors = self.is_weighted and priors.exists()
            return read_matrix(path, states="lineage", priors=priors if has_priors else None)
        is_bits = self.format == "bits" and path.suffix == invocation.SUFFIXES["bits"]
        return read_matrix(path, format="bits" if is_bits else None)
