about: >-
  The values are nested in value.timeSeries[].values[].value, as in the JSON of the USGS.
point: {series: "Pinecrest", day: "2021-07-12", time: "15:00", value: 24.7}
