about: >-
  Each bar is a JSON array with no labels.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.019345}
