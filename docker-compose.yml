# ARCHIVE is the archive's folder. PASSWORD (8 or more letters and digits) guards MariaDB, Redis and the dashboard.
# EXPORTS is a folder that you have made, and RUN_AS the user and group that can write to it and read the archive.
x-ficferry: &ficferry
  build: .
  init: true
  user: ${RUN_AS:-1000:1000}
  environment:
    FICFERRY_DATABASE_URL: mysql://ficferry:${PASSWORD:?set PASSWORD}@mariadb:3306/ficferry
    FICFERRY_REDIS_URL: redis://:${PASSWORD}@redis:6379
    FICFERRY_DASHBOARD_TOKEN: ${PASSWORD}
  volumes:
    - ${ARCHIVE:?set ARCHIVE to the folder of the archive}:/archive:ro
    - ${EXPORTS:-./exports}:/exports
  working_dir: /exports
  depends_on:
    mariadb: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  redis:
    image: redis:7
    command: [redis-server, --maxmemory-policy, noeviction, --appendonly, "yes", --requirepass, "${PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${PASSWORD}
    ports: ["127.0.0.1:6379:6379"]
    volumes: ["redis:/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 30

  mariadb:
    image: mariadb:10.11
    command:
      [--innodb-buffer-pool-size=512M, --innodb-log-file-size=512M, --max-allowed-packet=64M, --max-connections=500]
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: "1"
      MARIADB_DATABASE: ficferry
      MARIADB_USER: ficferry
      MARIADB_PASSWORD: ${PASSWORD}
    ports: ["127.0.0.1:3306:3306"]
    volumes: ["mariadb:/var/lib/mysql"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 2s
      retries: 60

  # One process a container; add more with --scale worker=N. It exits by itself when it cannot work.
  worker:
    <<: *ficferry
    command: [worker, --archive, /archive, --workers, "1", --json]
    restart: unless-stopped

  dashboard:
    <<: *ficferry
    command: [dashboard, --host, 0.0.0.0]
    ports: ["127.0.0.1:4180:4180"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4180/').then(() => process.exit(0), () => process.exit(1))"]
      interval: 10s

  # For one-off commands: docker compose run --rm ficferry status
  ficferry:
    <<: *ficferry
    profiles: [commands]

volumes:
  mariadb:
  redis:
