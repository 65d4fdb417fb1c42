"""The cache keeps its notes in the form that released versions read."""

import json
from datetime import date

from fecc.credits import era5_credit
from fecc.download.cache.pieces import Piece, _of_format_2, save
from fecc.notes import warning


def test_notes_are_stored_with_five_fields_and_old_ones_get_their_subject(tmp_path):
    (file := tmp_path / "reply.nc").write_text("data")
    day, terms = date(2024, 1, 1), warning("terms-of-source", "Not for sale.")
    save(Piece(file, day, day, day, {}, [terms, era5_credit()._replace(value="")]))
    record = json.loads((path := tmp_path / "reply.nc.piece").read_text("utf-8"))
    assert [len(note) for note in record["notes"]] == [5, 5]
    assert _of_format_2(path, record)[0].notes == [terms, era5_credit()]
