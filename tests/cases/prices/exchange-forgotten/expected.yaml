about: >-
  An index with no volume has bare Frankfurt stamps from 09:00 to 17:30, and the study names no exchange.
told:
  - exchange: XETR
point: {series: "AAA", day: "2024-02-21", time: "17:30", value: -0.019621}
