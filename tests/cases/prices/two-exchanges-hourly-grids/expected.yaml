about: >-
  New York's hourly bars end on the half hour and Frankfurt's on the hour, so in their shared hours only the last
  point is common to both.
told:
  - session: {open: "09:30", close: "11:30", timezone: America/New_York}
point: {series: "AAA", day: "2024-02-21", time: "11:30", value: 0.002428}
