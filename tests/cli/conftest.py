import io
import shutil
from typing import NamedTuple

import pytest

from necpy.cli import main
from tests.report.listings import CARDS


class Done(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with dipole.nec in it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NECPY_STYLE", raising=False)
    shutil.copy(CARDS / "dipole.nec", tmp_path)
    return tmp_path


@pytest.fixture
def command(folder, capsys, monkeypatch):
    def run(*arguments, stdin=""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return Done(status, out, "".join(line for line in err.splitlines(True) if "compiling" not in line))

    return run
