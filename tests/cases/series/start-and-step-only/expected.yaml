about: >-
  No row has a stamp; the header gives a first time and a step. The error shows how to load it with pandas.
error: no-data
