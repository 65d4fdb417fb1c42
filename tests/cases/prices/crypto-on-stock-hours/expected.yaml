about: >-
  Bars fill every hour of all seven days.
told:
  - exchange: 24/7
point: {series: "AAA", day: "2024-03-05", time: "11:00", value: 0.010683}
