about: >-
  Both tickers fall 7%, and trading is halted from 13:30. It is by far the largest day, so a warning must name the key
  that keeps it.
told:
  - max_gap: 2h
point: {series: "AAA", day: "2024-03-19", time: "13:30", value: -0.071355}
