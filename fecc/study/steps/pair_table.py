"""Write a table that has a row for each pair."""

from collections.abc import Mapping

from fecc.analyses import part
from fecc.atomic import StrPath
from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_results
from fecc.results.notes import synthetic_label
from fecc.results.tables import marked, pair_rows, pair_warnings


def write_pair_table(name: str, inputs: Mapping[str, StrPath], path: StrPath) -> None:
    """Write the table of the result with this name. `inputs` has the paths of all that it is made from."""
    with open_results(inputs) as results:
        if name == "correlation":
            rows = pair_rows(results[name], further=pair_warnings(results))
        else:
            rows = part(name, "step").rows(results[name])
        write_csv(marked(rows, bool(synthetic_label(results["curves"]))), path)
