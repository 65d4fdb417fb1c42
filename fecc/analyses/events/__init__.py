"""Events: runs of days on which many series were extreme at once."""
