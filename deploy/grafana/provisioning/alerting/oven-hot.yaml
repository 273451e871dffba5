# An example of a Grafana rule on the restored signal: one alert for each oven whose newest settled value is over 240.
# Keep the pattern narrow, since Grafana tracks every sensor that it matches.
apiVersion: 1

groups:
  - orgId: 1
    name: Examples
    folder: TvFleet
    interval: 1m
    rules:
      - uid: tvfleet-oven-hot
        title: Oven is hot
        condition: C
        for: 0s # The noise is gone already, so there is nothing to wait out.
        noDataState: OK
        execErrState: Error
        labels:
          severity: critical
        annotations:
          summary: The restored temperature of an oven is over 240.
        data:
          - refId: A
            datasourceUid: tvfleet
            relativeTimeRange: { from: 600, to: 0 }
            model:
              refId: A
              rawQuery: true
              resultFormat: time_series
              query: SELECT last("value") FROM "restored" WHERE "sensor" =~ /\/oven\/temp$/ AND $timeFilter GROUP BY "sensor"
          - refId: B
            datasourceUid: __expr__
            model: { refId: B, type: reduce, expression: A, reducer: last }
          - refId: C
            datasourceUid: __expr__
            model:
              refId: C
              type: threshold
              expression: B
              conditions:
                - evaluator: { type: gt, params: [240] }
