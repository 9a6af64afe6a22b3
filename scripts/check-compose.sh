#!/usr/bin/env bash
# Builds the image, brings a twin up, swaps its controller, kills its world, and replays the copied run file.
#   scripts/check-compose.sh [SCENARIO.json [DRIVERS.py]]
# It needs Docker with Compose 2 or later, and curl. By default it imports the sample trips, and takes the example
# driver model. Its project, volumes and ports are its own, so a twin that you are running is left alone.
set -euo pipefail

fail() {
  echo "error: $1" >&2
  exit "${2:-1}"
}
say() { printf '\n== %s\n' "$1"; }
folder_of() { (cd "$(dirname "$1")" && pwd); }

(($# <= 2)) || fail "Usage: $0 [SCENARIO.json [DRIVERS.py]]" 2
for file in "$@"; do
  [[ -f $file ]] || fail "There is no file $file. Usage: $0 [SCENARIO.json [DRIVERS.py]]" 2
done
for program in docker curl; do
  command -v $program > /dev/null || fail "This check needs $program. Install it, and put it in PATH." 2
done
docker compose version > /dev/null || fail 'This docker has no "compose" command. Install Docker Compose 2 or later.' 2

checkout=$(folder_of "$(folder_of "$0")")
scratch=$(mktemp -d)
# The image's user reads and writes here.
files=$scratch/files
mkdir -m 777 "$files"
scenario=${1:-$files/city.json}
model=${2:-$checkout/examples/python/choosy_drivers.py}

# The recipe of docs/deploy.md for your own scenario and drivers.
export COMPOSE_FILE=docker-compose.yml:examples/compose/own-scenario.yml:examples/compose/python-model.yml
export MIXFLEET_RUN=city MIXFLEET_SCENARIO=/city.json MIXFLEET_SETTINGS='--pace 60 --drivers external'
MIXFLEET_SCENARIO_FILE=$(folder_of "$scenario")/$(basename "$scenario")
MIXFLEET_MODEL_FOLDER=$(folder_of "$model")
MIXFLEET_MODEL=$(basename "$model")
export MIXFLEET_SCENARIO_FILE MIXFLEET_MODEL_FOLDER MIXFLEET_MODEL
export COMPOSE_PROJECT_NAME=mixfleet-check-$$
export MIXFLEET_HTTP_PORT=${MIXFLEET_HTTP_PORT:-18080} MIXFLEET_NATS_PORT=${MIXFLEET_NATS_PORT:-14222}
cd "$checkout"

clean_up() {
  (($? == 0)) || docker compose logs >&2 || true
  docker compose down --volumes || true
  rm -rf "$scratch"
}
trap clean_up EXIT

mixfleet() { docker run --rm --volume "$files:/data" mixfleet:local "$@"; }
ask() { curl --silent --fail --max-time 10 "http://127.0.0.1:$MIXFLEET_HTTP_PORT/api/runs/city/$1"; }
# The first value of a key in the JSON on standard input.
value() { grep -oE "\"$1\": ?\"?[[:alnum:]]+" | sed -n '1s/.*[":] *//p'; }
deciders_from() { ask "steps?from=$1" | grep -oE '"controller":"[^"]*","drivers":"[^"]*"'; }

await() {
  local what=$1 deadline=$((SECONDS + 180))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || fail "Waited three minutes for $what."
    sleep 1
  done
}
finished() { [[ $(ask status | value phase) == finished ]]; }
# Ten steps from step $2 on, which the controller $1 and the Python model have decided.
decided() {
  local over=false count
  finished && over=true
  count=$(deciders_from "$2" | grep "\"controller\":\"$1\"" | grep -cvE '"drivers":"(fallback|strategic)"')
  ((count >= 10)) && return
  $over && fail "The run ended after only $count such steps. Take a scenario of two hours or more."
  return 1
}

say 'Building the image'
docker compose build
if (($# == 0)); then
  say 'Importing the sample trips'
  cp examples/trips.csv.gz "$files" && chmod a+r "$files/trips.csv.gz"
  mixfleet import trips.csv.gz --date 2024-03-14 --from 07:00 --to 12:00 --out city.json > /dev/null
fi

say 'Bringing the twin up'
docker compose up --detach --wait
await "steps by $MIXFLEET_MODEL" decided '[^"]*' 0

say 'Swapping its controller'
deciders_from 0 | grep '"greedy"' > /dev/null && fail 'The scenario starts with greedy, so a swap to it shows nothing. Take another.'
docker compose exec -T controller mixfleet swap --run city --controller greedy
await 'steps by greedy' decided greedy 0

say 'Killing its world'
before=$(ask status)
docker compose kill world
ask status > /dev/null && fail 'The world still answers.'
docker compose start world
answers() { after=$(ask status); }
await 'the world to answer' answers
await 'steps after the kill' decided greedy "$(value step <<< "$after")"

say 'Ending the run, and copying its file'
docker compose exec -T world mixfleet control stop --run city
await 'the run to finish' finished
last=$(ask status)
docker compose cp world:/data/city.db "$files"
chmod a+r "$files/city.db"
deciders_from 0 | uniq -c

say 'Replaying the copy'
for status in "$before" "$last"; do
  step=$(value step <<< "$status")
  live=$(value stateHash <<< "$status")
  replayed=$(mixfleet replay city.db --to "$step" --json | value stateHash)
  [[ $replayed == "$live" ]] || fail "After $step steps the twin's hash was $live, but its copy replays to $replayed."
  echo "After $step steps, the twin and its replayed copy both have the hash $live."
done
say 'The check has passed'
