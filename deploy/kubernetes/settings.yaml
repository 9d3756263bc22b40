# For all servers. Limits and retention belong here, so that every server has the same.
apiVersion: v1
kind: ConfigMap
metadata:
  name: hindsight
data:
  HINDSIGHT_NATS: nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222
  HINDSIGHT_NATS_CREDENTIALS: /secrets/nats/token
  HINDSIGHT_METRICS_LISTEN: 0.0.0.0:9464
  HINDSIGHT_RETENTION_SIZE: 10GiB
  HINDSIGHT_SHUTDOWN_TIME: 25s
