# Three NATS nodes, one server that takes calls, and any number of workers. See docs/scaling.md.
x-nats: &nats
  image: nats:2.10-alpine
  restart: unless-stopped
  entrypoint:
    - nats-server
    - --config=/config/nats.conf
    - --http_port=8222
    - --cluster_name=hindsight
    - --cluster=nats://0.0.0.0:6222
    - --routes=nats://nats-0:6222,nats://nats-1:6222,nats://nats-2:6222
  healthcheck:
    test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
    interval: 10s
  networks: [nats]

x-server: &server
  build: ..
  image: hindsight
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  HINDSIGHT_NATS: nats://nats-0:4222,nats://nats-1:4222,nats://nats-2:4222
  HINDSIGHT_METRICS_LISTEN: 0.0.0.0:9464

services:
  nats-0:
    <<: *nats
    command: [--name=nats-0]
    volumes: ["nats-0:/data", "./kubernetes/nats.conf:/config/nats.conf:ro"]
  nats-1:
    <<: *nats
    command: [--name=nats-1]
    volumes: ["nats-1:/data", "./kubernetes/nats.conf:/config/nats.conf:ro"]
  nats-2:
    <<: *nats
    command: [--name=nats-2]
    volumes: ["nats-2:/data", "./kubernetes/nats.conf:/config/nats.conf:ro"]

  api:
    <<: *server
    environment:
      <<: *environment
      HINDSIGHT_ROLE: api
      HINDSIGHT_TOKENS_FILE: /run/secrets/tokens
    # Set up TLS before publishing these beyond loopback.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9464:9464
    secrets: [tokens]
    networks: [default, nats]

  worker:
    <<: *server
    environment:
      <<: *environment
      HINDSIGHT_ROLE: worker
    deploy:
      replicas: 2
    networks: [nats]

# NATS asks for no credentials here, so only these containers may reach it.
networks:
  nats:
    internal: true

secrets:
  tokens:
    file: tokens

volumes:
  nats-0:
  nats-1:
  nats-2:
