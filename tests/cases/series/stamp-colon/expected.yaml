about: >-
  Stamps are written like 20210712:1300 (PVGIS).
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
