import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="there is no /dev/stdout")
def test_a_file_that_standard_output_appends_to_keeps_its_content(tmp_path):
    collected = tmp_path / "all.nwk"
    collected.write_text("(a,b);\n")
    script = "from msadh.runtime.files import *\n"
    script += "write_atomically('/dev/stdout', '(c,d);\\n'); print('end')"
    with collected.open("a") as stream:
        subprocess.run([sys.executable, "-c", script], stdout=stream, check=True)
    assert collected.read_text() == "(a,b);\n(c,d);\nend\n"
