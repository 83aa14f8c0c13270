FROM python:3.11-slim

COPY pyproject.toml requirements.lock README.md /src/
COPY dags /src/dags
COPY include /src/include
COPY plugins /src/plugins
RUN pip install --no-cache-dir --constraint /src/requirements.lock "/src[cluster]" && rm -r /src

# The home is mounted from the host, so this user takes the id of its owner.
ARG FUNDOPS_UID=50000
RUN useradd --uid "$FUNDOPS_UID" --create-home fundops \
    && install -d -o fundops /opt/airflow /opt/airflow/logs /fundops \
    && ln -s "$(python -c 'from fundops_airflow.local import dags_folder; print(dags_folder())')" /opt/airflow/dags

ENV AIRFLOW_HOME=/opt/airflow FUNDOPS_HOME=/fundops
USER fundops
WORKDIR /opt/airflow
CMD ["fundops", "--help"]
