about: >-
  Monthly files were joined, and their stamps count milliseconds until 2025, and then microseconds.
point: {series: "AAA", day: "2024-12-16", time: "24:00", value: -0.008027}
