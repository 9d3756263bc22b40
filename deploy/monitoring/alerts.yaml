# Prometheus alerting rules for the metrics of --metrics-listen.
groups:
  - name: hindsight
    rules:
      - alert: HindsightNotReady
        expr: hindsight_ready == 0
        for: 1m
        annotations:
          summary: The server cannot reach its storage.
      - alert: HindsightWindowsFail
        expr: increase(hindsight_windows_total{outcome="failed"}[10m]) > 0
        annotations:
          summary: Windows have failed. The log gives the causes.
      - alert: HindsightFallsBehind
        expr: min_over_time(hindsight_queued_windows[10m]) > 0 and deriv(hindsight_queued_windows[10m]) > 0
        annotations:
          summary: Windows arrive faster than they are solved.
      - alert: HindsightRefusesWindows
        expr: rate(hindsight_calls_total{code="RESOURCE_EXHAUSTED",method=~"(Submit|Upload)Window"}[5m]) > 0
        for: 5m
        annotations:
          summary: Windows are refused because of a limit or a full disk.
