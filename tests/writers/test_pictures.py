import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib

import msadh
from msadh.writers.pictures import to_picture


def test_a_backend_that_is_not_installed_is_no_obstacle(tmp_path):
    script = (
        "import os, sys, msadh; msadh.solve(['10', '11']).save(plot=sys.argv[1])\n"
        "assert os.environ['MPLBACKEND'] == 'not_installed'"
    )
    environment = os.environ | {"MPLBACKEND": "not_installed"}
    subprocess.run(
        [sys.executable, "-c", script, tmp_path / "tree.svg"], env=environment, check=True
    )
    assert (tmp_path / "tree.svg").stat().st_size


def test_threads_leave_the_users_style_alone_and_draw_the_same():
    tree = msadh.solve(["10", "11"]).phylogeny
    with matplotlib.rc_context({"font.size": 31}), ThreadPoolExecutor(3) as pool:
        before = dict(matplotlib.rcParams.copy().items())
        pictures = set(pool.map(lambda _: to_picture(tree, "svg", "title"), range(4)))
        assert dict(matplotlib.rcParams.copy().items()) == before
    assert len(pictures) == 1


def test_leaves_get_the_colour_that_the_key_gives_their_label():
    labels = {f"t{i + 1}": "gut" if i < 3 else "lung" for i in range(5)}
    tree = msadh.solve(["10"] * 6, annotate=labels).phylogeny
    picture = to_picture(tree, "svg", "title")
    assert {"gut (3)", "lung (2)", "no label (1)"} <= set(
        ElementTree.fromstring(picture).itertext()
    )
    assert (picture.count(b"fill: #0072b2"), picture.count(b"fill: #e69f00")) == (3 + 1, 2 + 1)


def test_many_labels_share_a_colour_and_many_numbers_get_a_scale():
    for labels, line in ((map("x{}".format, range(21)), "5 others"), (range(0, 210, 10), "150")):
        annotate = {f"t{i + 1}": label for i, label in enumerate(labels)}
        picture = to_picture(msadh.solve(["1"] * 21, annotate=annotate).phylogeny, "svg", "")
        assert line in set(ElementTree.fromstring(picture).itertext())
