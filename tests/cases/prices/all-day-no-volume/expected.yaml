about: >-
  Round-the-clock bars with bare UTC stamps and no volume cannot confirm New York's zone.
told:
  - timezone: UTC
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.014822}
