about: >-
  The study names India's NSE, whose sessions are those of XBOM.
told:
  - exchange: XBOM
point: {series: "AAA", day: "2024-02-21", time: "15:30", value: -0.019145}
