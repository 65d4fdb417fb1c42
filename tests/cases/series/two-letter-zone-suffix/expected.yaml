about: >-
  The stamps end in AD or AS, which no library knows. The error shows how to load them with pandas.
error: unreadable-stamps
