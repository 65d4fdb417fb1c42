about: >-
  A date and a period number from 1 to 48 (46 or 50 when the clocks change) count half hours from local midnight;
  period 29 starts at 14:00.
point: {series: "North", day: "2024-04-03", time: "14:00", value: 11470}
