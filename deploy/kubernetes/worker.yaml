# The number of replicas is left to autoscaling.yaml.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hindsight-worker
spec:
  selector:
    matchLabels: {app: hindsight, role: worker}
  template:
    metadata:
      labels: {app: hindsight, role: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      # Longer than --shutdown-time, in which running windows are checkpointed and handed back.
      terminationGracePeriodSeconds: 30
      containers:
        - name: server
          image: hindsight
          envFrom:
            - configMapRef: {name: hindsight}
          env:
            - {name: HINDSIGHT_ROLE, value: worker}
            - {name: HINDSIGHT_WORKERS, value: "4"}
            - {name: HINDSIGHT_THREADS, value: "4"}
          ports:
            - {name: metrics, containerPort: 9464}
          readinessProbe:
            exec: {command: [hindsight-server, health, --probe, readiness]}
            timeoutSeconds: 5
          livenessProbe:
            exec: {command: [hindsight-server, health, --probe, liveness]}
            timeoutSeconds: 5
          startupProbe:
            tcpSocket: {port: metrics}
            periodSeconds: 2
            failureThreshold: 150
          resources:
            requests: {cpu: "4", memory: 2Gi}
            limits: {memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: nats, mountPath: /secrets/nats, readOnly: true}
      volumes:
        - {name: nats, secret: {secretName: nats}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hindsight-worker
spec:
  maxUnavailable: 25%
  selector:
    matchLabels: {app: hindsight, role: worker}
