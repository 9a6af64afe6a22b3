# Gives the world a scenario as /city.json: by default, city.json from beside docker-compose.yml. See docs/deploy.md.
services:
  world:
    volumes: ["${MIXFLEET_SCENARIO_FILE:-./city.json}:/city.json:ro"]
