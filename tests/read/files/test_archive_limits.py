import tarfile

import pytest

from fecc.errors import FeccError
from fecc.read.files.archives import members


def test_an_archive_with_too_many_files_is_refused_before_any_is_read(here, monkeypatch):
    monkeypatch.setattr("fecc.read.files.archives.MAX_MEMBERS", 5)
    (here / "a.csv").write_text("time,value\n")
    with tarfile.open("many.tar.gz", "w:gz") as archive:
        for number in range(6):
            archive.add("a.csv", f"{number}.csv")
    with pytest.raises(FeccError, match="limit of 5 files"):
        next(members("many.tar.gz"))
