# yaml-language-server: $schema=../docs/schemas/study.json
name: Does planning pay?
scenario: small
settings:
  forecast: mean
grid:
  avShare: [0.1, 0.2, 0.5]
  controller: [greedy, baseline, stackelberg]
seeds: 3
baseline:
  controller: greedy
