about: >-
  Two metadata rows stand above the header Year, Month, Day, Hour, Minute (NSRDB).
point: {series: "Pinecrest", day: "2021-07-12", time: "15:00", value: 24.7}
