# fundops on PostgreSQL, Redis and Celery workers. `fundops cluster-env` writes the .env file that this needs.
# See docs/cluster.md.

x-airflow: &airflow
  image: fundops:local
  init: true
  restart: unless-stopped
  volumes:
    - ${FUNDOPS_HOME:?run fundops cluster-env}:/fundops
    - logs:/opt/airflow/logs
  environment:
    FUNDOPS_DATABASE: postgresql+psycopg://fundops:${POSTGRES_PASSWORD:?run fundops cluster-env}@postgres:5432/fundops
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg://fundops:${POSTGRES_PASSWORD}@postgres:5432/airflow
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN_ASYNC: postgresql+psycopg_async://fundops:${POSTGRES_PASSWORD}@postgres:5432/airflow
    AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD:?run fundops cluster-env}@redis:6379/0
    AIRFLOW__CELERY__WORKER_CONCURRENCY: ${WORKER_CONCURRENCY:-2}
    AIRFLOW__CORE__EXECUTOR: CeleryExecutor
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    AIRFLOW__CORE__LOAD_EXAMPLES: "false"
    AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: "false"
    AIRFLOW__CORE__DEFAULT_TIMEZONE: Asia/Shanghai
    AIRFLOW__CORE__FERNET_KEY: ${FERNET_KEY:?run fundops cluster-env}
    AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS: ${UI_USERS:?run fundops cluster-env}
    AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE: /fundops/airflow/passwords.json
    AIRFLOW__API__SECRET_KEY: ${API_SECRET_KEY:?run fundops cluster-env}
    AIRFLOW__API_AUTH__JWT_SECRET: ${JWT_SECRET:?run fundops cluster-env}
    AIRFLOW__SCHEDULER__USE_JOB_SCHEDULE: ${SCHEDULED:-true}
    # A lost worker's tasks are tried again after this many seconds, not after Airflow's five minutes.
    AIRFLOW__SCHEDULER__TASK_INSTANCE_HEARTBEAT_TIMEOUT: "60"
    AIRFLOW__SCHEDULER__TASK_QUEUED_TIMEOUT: "300"
    AIRFLOW__WORKERS__EXECUTION_API_TIMEOUT: "30"
    # For S3-compatible storage. Each is passed on from .env if it is there.
    AWS_ENDPOINT_URL:
    AWS_DEFAULT_REGION:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-health: &health
  interval: 30s
  timeout: 30s
  retries: 5
  start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fundops
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./docker/airflow-database.sql:/docker-entrypoint-initdb.d/airflow-database.sql:ro
    healthcheck:
      <<: *health
      # Over TCP, which the image opens only when its first-start scripts are done.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, fundops]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      <<: *health
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  migrate:
    <<: *airflow
    build:
      context: .
      args:
        FUNDOPS_UID: ${FUNDOPS_UID:?run fundops cluster-env}
    command: [sh, -c, airflow db migrate && fundops init]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api-server:
    <<: *airflow
    command: [airflow, api-server]
    ports:
      - ${UI_ADDRESS:-127.0.0.1}:${UI_PORT:-8080}:8080
    healthcheck:
      <<: *health
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8080/api/v2/monitor/health').raise_for_status()"]

  dag-processor:
    <<: *airflow
    command: [airflow, dag-processor]
    healthcheck:
      <<: *health
      test: [CMD, airflow, jobs, check, --job-type, DagProcessorJob, --local]

  scheduler:
    <<: *airflow
    command: [airflow, scheduler, --skip-serve-logs]
    healthcheck:
      <<: *health
      test: [CMD, airflow, jobs, check, --job-type, SchedulerJob, --local]

  triggerer:
    <<: *airflow
    command: [airflow, triggerer, --skip-serve-logs]
    healthcheck:
      <<: *health
      test: [CMD, airflow, jobs, check, --job-type, TriggererJob, --local]

  worker:
    <<: *airflow
    # The pid file is on a tmpfs, so that one left by a killed worker does not stop its restart.
    command: [airflow, celery, worker, --skip-serve-logs, --pid, /run/worker/pid]
    tmpfs: ["/run/worker:mode=1777"]
    stop_grace_period: 2m
    depends_on:
      api-server: {condition: service_healthy}
    healthcheck:
      <<: *health
      test:
        - CMD-SHELL
        - celery --app airflow.providers.celery.executors.celery_executor.app inspect ping -t 10 -d "celery@$$(hostname)"

volumes:
  postgres:
  logs:
