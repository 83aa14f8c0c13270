"""All of fundops that touches Airflow. Airflow finds it through the `airflow.plugins` entry point."""
