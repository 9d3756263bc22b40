# Prometheus alerting rules for the metrics of --metrics-listen.
groups:
  - name: hindsight
    rules:
      # A target counts as a server if it has reported as one lately, whatever its job is called.
      - alert: HindsightDown
        expr: up == 0 and on (job, instance) last_over_time(hindsight_ready[1d])
        for: 1m
        annotations:
          summary: The server does not answer.
      # Service discovery drops a dead server's target, and with it `up`.
      - alert: HindsightAbsent
        expr: absent(hindsight_ready)
        for: 5m
        annotations:
          summary: No server reports at all.
      - alert: HindsightNotReady
        expr: hindsight_ready == 0
        for: 1m
        annotations:
          summary: The server cannot reach its storage.
      - alert: HindsightStorageFull
        expr: hindsight_storage_full == 1
        for: 1m
        annotations:
          summary: There is no room to write. Delete windows, or lower the retention.
      - alert: HindsightStorageDamaged
        expr: hindsight_storage_damaged == 1
        annotations:
          summary: Stored data is damaged. The log names the windows.
      - alert: HindsightWindowsFail
        expr: increase(hindsight_windows_total{outcome="failed"}[10m]) > 0
        annotations:
          summary: Windows have failed. The log gives the causes.
      - alert: HindsightFallsBehind
        expr: min_over_time(hindsight_queued_windows[10m]) > 0 and deriv(hindsight_queued_windows[10m]) > 0
        annotations:
          summary: Windows arrive faster than they are solved.
      - alert: HindsightHoldsSenders
        expr: avg_over_time(hindsight_held_senders[5m]) > 0.5
        for: 5m
        annotations:
          summary: Scans are streamed faster than they are tracked, so senders have to wait.
      - alert: HindsightStepsFail
        expr: rate(hindsight_failed_steps_total[2m]) > 0
        for: 5m
        annotations:
          summary: A streamed feed cannot be tracked. The log names it.
      - alert: HindsightRefusesWindows
        expr: rate(hindsight_calls_total{code="RESOURCE_EXHAUSTED",method=~"(Submit|Upload)Window"}[5m]) > 0
        for: 5m
        annotations:
          summary: Windows are refused because of a limit or a full disk.
      - alert: HindsightRefusesConnections
        expr: increase(hindsight_refused_connections_total[5m]) > 0
        annotations:
          summary: The server has reached its limit on connections.
