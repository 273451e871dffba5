apiVersion: 1

datasources:
  - name: TvFleet
    uid: tvfleet # The dashboards and the alert rule find it by this.
    type: influxdb
    access: proxy
    url: $INFLUX_URL
    isDefault: true
    jsonData:
      version: InfluxQL
      dbName: tvfleet # InfluxDB 2 answers for the bucket of this name.
      httpMode: POST
      httpHeaderName1: Authorization
    secureJsonData:
      httpHeaderValue1: Token $INFLUX_TOKEN
