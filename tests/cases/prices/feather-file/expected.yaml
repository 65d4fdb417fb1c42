about: >-
  The files are in the Feather format.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.010866}
