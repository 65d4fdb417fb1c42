about: >-
  The column `valid` is in UTC. Read as local time, the warmest hour would be about 22:00.
point: {series: "Pinecrest", day: "2021-07-12", time: "15:00", value: 24.5}
