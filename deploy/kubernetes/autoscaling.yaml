# Needs KEDA, and a Prometheus that scrapes the pods.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: hindsight-worker
spec:
  scaleTargetRef:
    name: hindsight-worker
  minReplicaCount: 1
  maxReplicaCount: 25
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring:9090
        # A feed runs one window at a time, so only its first waiting window counts as runnable.
        # Every server reports the whole queue, but only its own running windows. Counting these
        # too keeps busy workers from being removed whenever the queue is empty.
        query: >-
          max(hindsight_runnable_windows{namespace="hindsight"})
          + sum(hindsight_running_windows{namespace="hindsight"})
        # Windows for each pod: its HINDSIGHT_WORKERS.
        threshold: "4"
