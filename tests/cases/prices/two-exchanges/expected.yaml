about: >-
  One ticker trades in London and one in New York. The curves cover the hours that they share.
told:
  - session: {open: "09:30", close: "11:30", timezone: America/New_York}
point: {series: "AAA", day: "2024-02-21", time: "11:30", value: 0.008267}
