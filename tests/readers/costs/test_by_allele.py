import pickle
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import msadh

MATRIX = "cell,r1,r2\na,2D,0\nb,0,1I\nc,1I,2D\n"
FRAME = pd.DataFrame({"count": [4, 2], "freq": [0.5, 0.25]}, pd.Index(["2D", "1I"], name="indel"))


@pytest.mark.parametrize(
    "priors",
    [
        "indel\tcount\tfreq\n2D\t4.0\t0.5\n1I\t2.0\t0.25\n",
        ",count,freq\n2D,4,0.5\n1I,2,0.25\n",
        "count freq\n2D 4 0.5\n1I 2 0.25\n",
        ",allele,count,probability\n1,2D,4,0.5\n2,1I,2,0.25\n",
        "indel,freq,remarks\n2D,0.5,common\n1I,0.25,\n",
        "2D,0.5\n1I,0.25\n",
        '{"2D": 0.5, "1I": 0.25}',
        {"2D": 0.5, "1I": 0.25},
        *(FRAME, FRAME.reset_index(), FRAME.rename_axis(None), FRAME.freq),
    ],
)
def test_an_allele_has_its_prior_at_every_site(read, priors):
    assert read(MATRIX, priors=priors).weights == (1386294, 693147) * 2


def test_a_default_fills_the_gaps_but_does_not_hide_the_wrong_file(read, refusal):
    assert "--default-prior" in refusal(MATRIX, priors={"2D": 0.5})
    assert read(MATRIX, priors={"2D": 0.5}, default_prior=0.25) == read(MATRIX, priors=FRAME)
    assert "no prior" in refusal(MATRIX, priors={"9D": 0.5}, default_prior=0.25)


@pytest.mark.parametrize("sites", [("c1", "c2"), (1, 2)])
def test_sites_can_be_counted_from_one(read, refusal, sites):
    priors = {site: {"2D": 0.5, "1I": 0.25} for site in sites}
    assert "--count-sites-from 1" in refusal(MATRIX, priors=priors)
    assert read(MATRIX, priors=priors, count_sites_from=1) == read(MATRIX, priors=FRAME)


def test_the_line_in_the_refusal_of_a_pickle_converts_it(tmp_path):
    path = tmp_path / "my priors.pkl"
    path.write_bytes(pickle.dumps({np.int64(0): {np.int64(1): np.float64(0.5)}}))
    with pytest.raises(msadh.InputError, match="never opened") as caught:
        msadh.read([[1], [0]], priors=path)
    _, *args, _, output = shlex.split(str(caught.value).splitlines()[-1])
    (tmp_path / output).write_bytes(subprocess.check_output([sys.executable, *args]))
    assert msadh.read([[1], [0]], priors=tmp_path / output).weights == (693147,)
