# Has a Python class decide for runs with --drivers external. See docs/deploy.md.
services:
  drivers:
    command: >-
      service drivers --drivers "/model/${MIXFLEET_MODEL:-choosy_drivers.py}" --host 0.0.0.0 --metrics-port 9464
    volumes: ["${MIXFLEET_MODEL_FOLDER:-./examples/python}:/model:ro"]
