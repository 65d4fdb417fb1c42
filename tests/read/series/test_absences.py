"""When no file has the data, the kind of fault decides which one is shown."""

import zipfile
from itertools import permutations

import pytest

import fecc

STAMPS = [f"2021-01-01 {hour:02}:00" for hour in range(24)]
# From the least telling to the most: a file's content, and what the error says of it.
FAULTS = [
    ("%PDF-1.7\n", "a PDF document"),
    ("Some words about the data.\n", "no rows of data"),
    ("height,width\n" + "1.5,2.5\n" * 24, "no column holds stamps"),
    ("time,wind,rain\n" + "".join(f"{stamp},1.5,2.5\n" for stamp in STAMPS), "no column holds air temperature"),
    ("time,temp,wind\n" + "".join(f"{stamp},,1.5\n" for stamp in STAMPS), "has no values"),
]


@pytest.mark.parametrize("is_zipped", [False, True])
def test_the_file_that_was_read_furthest_is_blamed_whatever_its_name_or_place(tmp_path, is_zipped):
    for pair in permutations(range(len(FAULTS)), 2):
        folder = tmp_path / f"{pair[0]}{pair[1]}"
        folder.mkdir()
        contents = {}
        for place, rank in enumerate(pair):
            padding = "" if rank == max(pair) else "x" * 200  # so that the lesser fault has the longer message
            contents[f"{place}{padding}.csv"] = FAULTS[rank][0]
        if is_zipped:
            with zipfile.ZipFile(folder / "all.zip", "w") as archive:
                for name, text in contents.items():
                    archive.writestr(name, text)
        else:
            for name, text in contents.items():
                (folder / name).write_text(text)
        with pytest.raises(fecc.FeccError, match=FAULTS[max(pair)][1]):
            fecc.read_curves(kind="temperature", files=str(folder), locations=["A"], timezone="UTC", units="C")
