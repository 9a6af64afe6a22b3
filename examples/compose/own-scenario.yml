# Gives the world the file city.json from beside docker-compose.yml. See docs/deploy.md.
services:
  world:
    volumes: ["./city.json:/city.json:ro"]
