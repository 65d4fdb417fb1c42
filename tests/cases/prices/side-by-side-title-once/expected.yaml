about: >-
  Each ticker has its own columns in a sheet, with its own dates, and is named once above them.
point: {series: "BBB", day: "2024-02-21", time: "16:00", value: 0.004432}
