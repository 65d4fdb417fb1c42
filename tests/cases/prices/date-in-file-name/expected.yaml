about: >-
  The date is in the file's name, and each row has the milliseconds since midnight, as in Lean's files.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.002336}
