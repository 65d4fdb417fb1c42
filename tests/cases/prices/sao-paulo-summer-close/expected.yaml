about: >-
  From 11 March the session ends at 17:00, and the 17:30 bar is after-hours trading.
told:
  - session: {open: "10:00", close: "17:00"}
point: {series: "AAA", day: "2024-03-19", time: "17:00", value: 0.001596}
