#!/bin/bash
# Succeeds when TvFleet, on plain HTTP at the given port, can take samples. The runtime image has bash, but no curl.
set -eu
exec 3<>"/dev/tcp/127.0.0.1/${1:-8080}"
printf 'GET /readyz HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3
read -r _ status _ <&3
[ "$status" = 200 ]
