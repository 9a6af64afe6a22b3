name: What AVs gain
description: Each share of AVs replaces as many drivers, and is compared with the fleet of drivers alone.
scenario: small
grid:
  avShare: [0.2, 0.4, 0.6, 1]
  controller: [dispatch, baseline, stackelberg, anticipating]
seeds: 1
baseline:
  avShare: 0
