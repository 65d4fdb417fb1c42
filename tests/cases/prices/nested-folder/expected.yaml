about: >-
  The folder has a subfolder for each year.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.023125}
