about: >-
  Each ticker's file is in a compressed tar archive.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.022648}
