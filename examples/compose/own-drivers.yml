# Adds a driver model in Python, which decides for runs with --drivers external. See docs/deploy.md.
services:
  own-drivers:
    image: python:3.12-slim
    init: true
    restart: unless-stopped
    # The owner of the token's file.
    user: "1000:1000"
    depends_on:
      nats: { condition: service_healthy }
    command: python3 /model/drivers.py
    environment:
      NATS_URL: nats://nats:4222
      NATS_TOKEN_FILE: /secrets/nats-token
    volumes: ["secrets:/secrets:ro", "./examples/python:/model:ro"]
