about: >-
  The second site has its own header, which puts the stage in column 5 and the discharge in column 7.
point: {series: "09990020", day: "2021-07-12", time: "15:00", value: 796}
