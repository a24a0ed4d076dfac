from pathlib import Path

import pytest

from msadh.errors import InputError
from msadh.readers.files import read_matrix


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file. Priors and weights given as text become files too."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(content, **options):
        for key in ("priors", "weights"):
            if isinstance(options.get(key), str | bytes):
                options[key] = save(key, options[key])
        return read_matrix(save("matrix", content), **options)

    return read


@pytest.fixture
def rows(read):
    """Each taxon's row of 0, 1 and ?."""

    def rows(content, **options):
        instance = read(content, **options)
        return dict(zip(instance.taxa, instance.to_strings(), strict=True))

    return rows


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def cases():
    """Small invented files, after the shape of real ones."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def edits(read):
    """Each taxon's characters, with a ? after those that are unknown."""

    def edits(content, **options):
        instance = read(content, **options)
        return {
            taxon: [
                character.name + "?" * (digit == "?")
                for character, digit in zip(instance.characters, row, strict=True)
                if digit != "0"
            ]
            for taxon, row in zip(instance.taxa, instance.to_strings(), strict=True)
        }

    return edits
