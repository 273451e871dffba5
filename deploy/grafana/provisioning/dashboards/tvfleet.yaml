apiVersion: 1

providers:
  - name: TvFleet
    folder: TvFleet
    type: file
    options:
      path: /etc/grafana/dashboards
