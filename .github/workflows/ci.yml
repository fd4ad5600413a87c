name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  suite:
    name: The whole suite, on Debian 12
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: node:20-bookworm
      # Tests kill processes and wait for them to go, so something must reap them. Chromium needs the shared memory.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run

  servers:
    name: The main job, on ${{ matrix.database }} and ${{ matrix.queue }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        include:
          - { database: "mysql:8.4", queue: "redis:7", ping: redis-cli ping }
          - { database: "mariadb:10.11", queue: "valkey/valkey:8", ping: valkey-cli ping }
          - { database: "mariadb:10.11", queue: "redis:5", ping: redis-cli ping }
    services:
      database:
        image: ${{ matrix.database }}
        env:
          MYSQL_ROOT_PASSWORD: ferry
        ports: ["3306:3306"]
        # Over TCP, since the server that sets the files up listens only on its socket.
        options: >-
          --health-cmd "mysqladmin ping --host=127.0.0.1 --password=ferry"
          --health-interval 2s --health-retries 60
      queue:
        image: ${{ matrix.queue }}
        ports: ["6379:6379"]
        options: --health-cmd "${{ matrix.ping }}" --health-interval 2s --health-retries 30
    env:
      FICFERRY_TEST_MYSQL_URL: mysql://root:ferry@127.0.0.1:3306
      FICFERRY_TEST_REDIS_URL: redis://127.0.0.1:6379
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm test -- main-job sample-archive

  compose:
    name: The main job, in Docker Compose
    runs-on: ubuntu-latest
    timeout-minutes: 20
    env:
      ARCHIVE: ${{ github.workspace }}/made-up-archive
      PASSWORD: lettersAndDigits42
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm start -- sample "$ARCHIVE" --files 200 --broken 0
      - name: Start the services
        run: |
          echo "RUN_AS=$(id -u):$(id -g)" > .env
          mkdir exports
          docker compose up --detach --wait --scale worker=2
      - run: docker compose run --rm ficferry migrate /archive --workers 0
      - run: docker compose run --rm ficferry verify
      - run: docker compose run --rm ficferry export sql --out /exports/archive.sql
      - run: grep -q 'INSERT INTO .chapter_content.' exports/archive.sql
      - if: failure()
        run: docker compose logs

  macos:
    name: The main job, on macOS
    runs-on: macos-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: brew install mariadb redis
      - name: The README's first steps, on the private servers
        run: |
          npm start
          npm start -- verify
          npm start -- export site --out new-site
      - run: npm test -- main-job sample-archive
