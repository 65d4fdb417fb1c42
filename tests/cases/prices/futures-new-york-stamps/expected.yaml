about: >-
  The bare stamps are New York time, an hour after the Chicago session.
told:
  - timezone: America/New_York
point: {series: "AAA", day: "2024-04-09", time: "10:30", value: -0.000295}
