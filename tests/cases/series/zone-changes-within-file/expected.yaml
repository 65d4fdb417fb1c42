about: >-
  The stamps are in UTC+1 until the end of 1999, and then in UTC, as in the German Weather Service's ten-minute files.
warnings: [clock-set-back]
point: {series: "Nordheim", day: "1999-12-27", time: "09:00", value: 3.9}
