about: >-
  The header says LST, which is UTC-7 at Pinecrest and UTC-5 at Riverbend.
point: {series: "Riverbend", day: "2021-07-12", time: "15:00", value: 22.8}
