about: >-
  Before March 2011, Hong Kong traded 10:00-12:30 and 14:30-16:00, which the calendar does not know.
told:
  - session: {open: "10:00", close: "16:00", lunch: ["12:30", "14:30"]}
point: {series: "AAA", day: "2008-09-23", time: "16:00", value: 0.000325}
