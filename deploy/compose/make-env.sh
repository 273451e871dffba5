#!/bin/sh
# Writes new random secrets to .env, beside docker-compose.yml.
set -eu
file="$(dirname "$0")/../../.env"

if [ -e "$file" ]; then
  echo "There is a .env already. InfluxDB and Grafana keep the secrets of their first start, so it is left as it is." >&2
  exit 0
fi

umask 077
for name in TVFLEET_TOKEN TVFLEET_READ_TOKEN MQTT_PASSWORD MQTT_DEVICE_PASSWORD \
  REDIS_PASSWORD INFLUX_PASSWORD INFLUX_TOKEN GRAFANA_PASSWORD; do
  echo "$name=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
done >"$file"
echo "Wrote .env. Sign in to the page with its TVFLEET_TOKEN." >&2
