about: >-
  The bare stamps are New York's clock plus five hours. That is London's time, except in the weeks when only one of
  the two has changed its clocks.
told:
  - timezone: America/New_York+5
warnings: []
point: {series: "AAA", day: "2024-03-20", time: "16:00", value: 0.015133}
