# One server with its data on a volume, for callers with a token. See docs/deployment.md.
services:
  hindsight:
    build: ..
    image: hindsight
    restart: unless-stopped
    environment:
      HINDSIGHT_TOKENS_FILE: /run/secrets/tokens
      HINDSIGHT_METRICS_LISTEN: 0.0.0.0:9464
    # Set up TLS before publishing these beyond loopback.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9464:9464
    secrets: [tokens]
    volumes:
      - data:/data
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

secrets:
  tokens:
    file: tokens

volumes:
  data:
