name: Anticipating against Stackelberg
description: Both plan on the mean forecast. Stackelberg is tried with three weights of the drivers' gain.
scenario: singapore
settings:
  forecast: mean
grid:
  - avShare: [0.2, 0.4, 0.6]
    controller: [stackelberg]
    followerWeight: [3, 6, 12]
  - avShare: [0.2, 0.4, 0.6]
    controller: [anticipating]
seeds: 5
baseline:
  controller: stackelberg
  followerWeight: 6
