# The silos and the bridge of docker-compose.yml all read this file. Edits to `sensors` and `alerts` apply without a restart.
data: /var/lib/tvfleet

http:
  url: http://0.0.0.0:8080
  token: "${TVFLEET_TOKEN}"
  read_token: "${TVFLEET_READ_TOKEN:-}"

mqtt:
  url: mqtt://mosquitto:1883
  user: tvfleet
  password: "${MQTT_PASSWORD}"

influx:
  url: http://influxdb:8086
  org: tvfleet
  bucket: tvfleet
  token: "${INFLUX_TOKEN}"

cluster:
  redis: "redis:6379,password=${REDIS_PASSWORD}"
  address: "${TVFLEET_ADDRESS:-127.0.0.1}" # Each silo's service name. The bridge has no silo ports.
  allow_insecure: true # The silo ports are not published. Across machines, set cluster.tls instead.

alerts:
  - { name: oven-hot, match: "plant/+/oven/temp", above: 240, severity: critical }
  - { name: silent, match: "#", stale: 5m }
