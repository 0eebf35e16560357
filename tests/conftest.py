import os
import sysconfig

import pytest

pytest.register_assert_rewrite("support")

# The checkout's solver.msc finds `fzn-hcsp` on the path, and no environment need be active.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
