about: >-
  Each day has its own file of start stamps. On one thin day AAA has no 09:30 bar, and an after-hours bar at 16:00.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.017295}
