"""What ERA5's variables are known to be. Its old NetCDF layout and the point product's CSV do not say."""

from typing import NamedTuple

from fecc.world.times import HOUR

PERIOD = HOUR  # all but an instant cover this long before their stamp, however seldom they were fetched


class Variable(NamedTuple):
    measure: str  # instant, sum, mean, maximum or minimum
    units: str  # as ECMWF's files spell them


_NAMES = {
    Variable("instant", "K"): "t2m d2m skt sst",
    Variable("instant", "m s**-1"): "u10 v10 u100 v100 i10fg",
    Variable("instant", "Pa"): "msl sp",
    Variable("sum", "m"): "tp cp lsp ro sro ssro pev",
    Variable("sum", "m of water equivalent"): "sf csf lsf smlt e es",
    Variable(
        "sum", "J m**-2"
    ): "ssrd strd ssr str ssrc strc ssrdc strdc tisr tsr ttr tsrc ttrc fdir cdir uvb slhf sshf",
    Variable("mean", "kg m**-2 s**-1"): "mtpr mcpr mlspr msr mer mror avg_tprate avg_cpr avg_lsprate avg_tsrwe",
    Variable("mean", "W m**-2"): (
        "msdwswrf msdwlwrf msnswrf msnlwrf msdrswrf mslhf msshf "
        "avg_sdswrf avg_sdlwrf avg_snswrf avg_snlwrf avg_sdirswrf avg_slhtf avg_ishf"
    ),
    Variable("maximum", "m s**-1"): "fg10 10fg",
    Variable("maximum", "K"): "mx2t",
    Variable("minimum", "K"): "mn2t",
    Variable("maximum", "kg m**-2 s**-1"): "mxtpr",
    Variable("minimum", "kg m**-2 s**-1"): "mntpr",
}
VARIABLES = {name: variable for variable, names in _NAMES.items() for name in names.split()}
TIME_COLUMN = "valid_time"  # of the point product's CSV, whose other columns bear the variables' names
