# An API, two workers and Redis. docs/containers.md has the steps, and the variables for .env.
x-exed: &exed
  image: exed
  restart: unless-stopped
  # Longer than shutdown_grace, so that running jobs can end.
  stop_grace_period: 90s
  depends_on:
    redis: { condition: service_healthy }
  environment:
    EXED_ANSIBLE_REPOSITORY: ${REPOSITORY:?set it to the git URL of your Ansible repository}
    EXED_ANSIBLE_INVENTORY: ${INVENTORY:-}
    EXED_AUTH_SECRET_KEY: ${SECRET_KEY:?set it to the output of openssl rand -hex 32}
    EXED_RUNNER_REDIS_URL: redis://:${REDIS_PASSWORD:?set it to the output of openssl rand -hex 32}@redis

# Each has a volume of its own, since containers cannot see whose files are still in use.
services:
  api:
    <<: *exed
    command: [api]
    ports: ['127.0.0.1:16808:16808']
    volumes:
      - api:/var/lib/exed
      - &ssh ./ssh:/var/lib/exed/.ssh:ro
      - &config ./config:/etc/exed:ro

  worker1:
    <<: *exed
    command: [worker]
    volumes: ['worker1:/var/lib/exed', *ssh, *config]

  worker2:
    <<: *exed
    command: [worker]
    volumes: ['worker2:/var/lib/exed', *ssh, *config]

  redis:
    image: exed
    restart: unless-stopped
    entrypoint: [tini, --, redis-server]
    command:
      [--dir, /var/lib/exed, --appendonly, 'yes', --appendfsync, always, --requirepass, '${REDIS_PASSWORD}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
    volumes: ['redis:/var/lib/exed']

volumes:
  api:
  worker1:
  worker2:
  redis:
