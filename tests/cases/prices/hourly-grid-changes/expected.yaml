about: >-
  Hourly bars begin on the hour for 20 days, and then on the half hour, so the later days have no price at the curve's
  points.
told:
  - end: "2024-02-16"
warnings: []
point: {series: "AAA", day: "2024-02-07", time: "16:00", value: -0.002015}
