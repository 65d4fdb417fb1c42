about: >-
  The clock has 12 hours, and a separate column says AM or PM.
warnings: []
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.002515}
