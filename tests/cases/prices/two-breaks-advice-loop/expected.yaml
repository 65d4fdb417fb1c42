about: >-
  The bars pause 10:15-10:30 and 11:30-13:30, and the longer break is the lunch.
told:
  - session: {open: "09:00", close: "15:00", lunch: ["11:30", "13:30"]}
point: {series: "AAA", day: "2024-03-05", time: "11:00", value: -0.003721}
