about: >-
  ERA5 fetched at 00, 06, 12 and 18 UTC still holds sums over one hour, so the value of 12 UTC began at 11 UTC.
point: {series: "Altdorf", day: "2021-07-10", time: "12:00", value: 0.012}
