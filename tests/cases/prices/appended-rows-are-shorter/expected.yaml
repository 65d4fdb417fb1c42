about: >-
  The later rows stop before the last two columns, which hold nothing that is needed.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.008733}
