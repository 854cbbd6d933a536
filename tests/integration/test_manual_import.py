"""The page on `stax import`."""

import pytest

from harness.guides import Terminal, serve, serve_rows
from harness.manual import GuideBlock, shown_in

pytestmark = pytest.mark.uninstrumented


@shown_in("import", lists="# CMakeLists.txt", session="$ stax import")
def test_a_project_is_imported(sandbox, reader, lists, session):
    serve(reader, "tinyxml2")
    serve_rows(reader, "zlib")
    Terminal(reader, sandbox.project).follow([GuideBlock(lists.path, "cmake", lists.text),
                                              GuideBlock(session.path, "console", session.text)])
