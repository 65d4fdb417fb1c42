"""Write a table that has a row for each pair."""

from collections.abc import Mapping

from fecc.analyses import part
from fecc.atomic import StrPath
from fecc.results.csv_file import write_csv
from fecc.results.netcdf import open_results
from fecc.results.notes import synthetic_label
from fecc.results.tables import marked, pair_rows


def write_pair_table(name: str, inputs: Mapping[str, StrPath], path: StrPath) -> None:
    """Write the table of the result with this name. `inputs` has the paths of that result and of the curves."""
    with open_results(inputs) as results:
        rows_of = pair_rows if name == "correlation" else part(name, "step").rows
        write_csv(marked(rows_of(results[name]), bool(synthetic_label(results["curves"]))), path)
