about: >-
  Each series has its own column of dates beside it. BBB lacks 4 bars, so its rows drift.
point: {series: "BBB", day: "2024-02-21", time: "16:00", value: 0.017708}
