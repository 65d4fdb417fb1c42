about: >-
  The grid is a Zarr store.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
