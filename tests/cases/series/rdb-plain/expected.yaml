about: >-
  The one numeric column is the discharge, and site_no names the site.
point: {series: "09990010", day: "2021-07-12", time: "15:00", value: 734}
