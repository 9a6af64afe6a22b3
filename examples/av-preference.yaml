name: How far to prefer AVs
description: An AV gets a trip if it comes at most so many minutes later than the best driver. At 0 the nearest vehicle gets it. AVs replace the scenario's share of the drivers, which is 40% by default.
scenario: small
settings:
  controller: dispatch
  objective: operator-profit
  forecast: mean
grid:
  avPreferenceMinutes: [0, 0.5, 1, 2, 3, 5]
seeds: 3
baseline:
  avPreferenceMinutes: 0
