import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")

# Past the limit a write fails as on a full disk or, with the signal's default, kills the process.
SCRIPT = """
import resource, signal, sys
import fast_reconf as fr
saved, method, path, action = sys.argv[1:]
write = getattr(fr.load_result(saved), method)
import fast_reconf._documents.report, fast_reconf._render.page
signal.signal(signal.SIGXFSZ, getattr(signal, action))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
write(path)
"""


@pytest.mark.parametrize("method", ["save", "report"])
@pytest.mark.parametrize("action", ["SIG_IGN", "SIG_DFL"])
def test_a_full_disk_or_a_kill_leaves_the_earlier_file(tmp_path, method, action):
    target = tmp_path / "output"
    target.write_text("earlier")
    saved = Path(__file__).parents[1] / "data" / "result_v1.json"
    command = [sys.executable, "-B", "-c", SCRIPT, saved, method, target, action]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert target.read_text() == "earlier"
    if action == "SIG_IGN":
        assert "File too large" in done.stderr
        assert list(tmp_path.iterdir()) == [target]
    else:
        assert done.returncode < 0
