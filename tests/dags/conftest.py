"""Airflow reads its configuration when it is first imported, and must not take the developer's own."""

import atexit
import os
import shutil
import tempfile

for variable in [name for name in os.environ if name.startswith("AIRFLOW")]:
    del os.environ[variable]
os.environ["AIRFLOW_HOME"] = tempfile.mkdtemp(prefix="fundops-airflow-")
os.environ["AIRFLOW__CORE__LOAD_EXAMPLES"] = "false"
atexit.register(shutil.rmtree, os.environ["AIRFLOW_HOME"], ignore_errors=True)
