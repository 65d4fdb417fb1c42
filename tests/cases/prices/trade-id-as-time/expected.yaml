about: >-
  Trades have no header. The first column is an id that looks like a time, and the time is in column 5.
point: {series: "AAA", day: "2024-02-21", time: "24:00", value: 0.015039}
