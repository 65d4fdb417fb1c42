about: >-
  End stamps, but the morning's last bar is stamped 13:00.
point: {series: "AAA", day: "2024-03-05", time: "11:30", value: -0.001116}
