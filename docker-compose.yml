# Settings come from a file named .env beside this one. docs/operations.md says how to write it.
x-concord: &concord
  build: .
  read_only: true
  tmpfs: [/tmp]
  logging: {driver: local}  # which rotates its files
  restart: unless-stopped
  environment:
    CONCORD_SECRET_KEY: ${CONCORD_SECRET_KEY:?Set it in .env}
    CONCORD_PUBLIC_URL: ${CONCORD_PUBLIC_URL:?Set it in .env}
    DATABASE_URL: postgres://concord:${POSTGRES_PASSWORD:?Set it in .env}@postgres/concord
    CELERY_BROKER_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
    CONCORD_MAIL_FROM: ${CONCORD_MAIL_FROM:-}
    CONCORD_MAIL_RATE: ${CONCORD_MAIL_RATE:-}
    CONCORD_ALLOWED_HOSTS: ${CONCORD_ALLOWED_HOSTS:-}
    CONCORD_API_RATE: ${CONCORD_API_RATE:-}
    CONCORD_PATIENCE: ${CONCORD_PATIENCE:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  migrate:
    <<: *concord
    command: concord manage migrate --no-input
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *concord
    command: gunicorn -c python:elicitation.config.gunicorn
    stop_grace_period: 35s
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: python -c "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"
      interval: 15s
      start_period: 30s

  worker:
    <<: *concord
    # Analyses give way to the pages: by `cpu_shares` between containers, by `nice` outside them.
    cpu_shares: 64
    command: nice -n 19 celery -A elicitation.config.celery worker --concurrency 2 --without-gossip --without-mingle
    stop_grace_period: 1m
    healthcheck:
      test: celery -A elicitation.config.celery inspect ping --timeout 10 --destination celery@$$(hostname)
      interval: 1m
      start_period: 30s

  beat:
    <<: *concord
    command: celery -A elicitation.config.celery beat

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: concord
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username concord
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: ["queue:/data"]
    healthcheck:
      test: redis-cli ping
      interval: 5s

volumes:
  database:
  queue:
