about: >-
  The stamps start their bars, but on 23 of 25 days the bar of 09:00 is missing.
warnings: []
point: {series: "AAA", day: "2025-03-04", time: "10:30", value: -0.003580}
