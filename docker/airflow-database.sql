-- The image makes the fundops database. Airflow's own records go in a second one.
CREATE DATABASE airflow;
