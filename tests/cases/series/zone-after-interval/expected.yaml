about: >-
  Each stamp is an interval followed by its zone in brackets.
point: {series: "Wind", day: "2021-06-15", time: "14:00", value: 699}
