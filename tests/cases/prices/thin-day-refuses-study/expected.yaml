about: >-
  The stamps are in UTC. On one thin day AAA first trades at 10:00, and has an after-hours bar at 16:25.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.004531}
