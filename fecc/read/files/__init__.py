"""Turn paths into bytes, through patterns, archives and encodings."""
