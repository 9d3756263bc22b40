apiVersion: apps/v1
kind: Deployment
metadata:
  name: hindsight-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: hindsight, role: api}
  template:
    metadata:
      labels: {app: hindsight, role: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      automountServiceAccountToken: false
      # The variables for a service would land among the server's own HINDSIGHT_ settings.
      enableServiceLinks: false
      securityContext: {runAsNonRoot: true, fsGroup: 10001}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: hindsight, role: api}
      containers:
        - name: server
          image: hindsight
          envFrom:
            - configMapRef: {name: hindsight}
          env:
            - {name: HINDSIGHT_ROLE, value: api}
            - {name: HINDSIGHT_TOKENS_FILE, value: /secrets/callers/tokens}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          # Ready while NATS answers. An outage of NATS is no reason for a restart.
          readinessProbe:
            exec: {command: [hindsight-server, health, --probe, readiness]}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            exec: {command: [hindsight-server, health, --probe, liveness]}
            timeoutSeconds: 5
          startupProbe:
            tcpSocket: {port: metrics}
            periodSeconds: 2
            failureThreshold: 150
          # Uploads may hold 2 GiB between them (--max-upload-bytes).
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: nats, mountPath: /secrets/nats, readOnly: true}
            - {name: callers, mountPath: /secrets/callers, readOnly: true}
      volumes:
        - {name: nats, secret: {secretName: nats}}
        - {name: callers, secret: {secretName: callers}}
---
apiVersion: v1
kind: Service
metadata:
  name: hindsight
spec:
  selector: {app: hindsight, role: api}
  ports:
    - {name: grpc, port: 50051, appProtocol: grpc}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hindsight-api
spec:
  minAvailable: 1
  selector:
    matchLabels: {app: hindsight, role: api}
