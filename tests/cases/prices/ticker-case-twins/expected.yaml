about: >-
  AAPC is a common share and AApC a preferred one, so only the exact name may match.
point: {series: "AAPC", day: "2024-02-21", time: "16:00", value: -0.001312}
