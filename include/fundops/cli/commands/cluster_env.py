import base64
import os
import secrets
from pathlib import Path

import typer

from fundops.cli.options import open_home
from fundops.cli.output import say
from fundops.errors import FundopsError

app = typer.Typer()

FILE = Path(".env")
SECRETS = ("POSTGRES_PASSWORD", "REDIS_PASSWORD", "API_SECRET_KEY", "JWT_SECRET")


@app.command()
def cluster_env(context: typer.Context) -> None:
    """Write the .env file that docker-compose.yaml needs for this home, with new secrets, in the current folder."""
    from fundops_airflow.local import ROLES, LocalAirflow

    home = open_home(context)
    if FILE.exists():
        raise FundopsError(f"{FILE.resolve()} is already there, and new secrets would lock the cluster's database.")
    if not (owner := home.path.stat().st_uid):
        raise FundopsError(
            f"{home.path} belongs to root, and the containers run as the home's owner, never as root. "
            f"Give it to another user first: `chown -R 50000 {home.path}`."
        )
    if "'" in str(home.path) or ":" in str(home.path):
        raise FundopsError(f"Docker cannot mount {home.path}. Move the home to a path with no quote or colon in it.")
    airflow = LocalAirflow(home)
    airflow.passwords()
    for path in (airflow.folder, airflow.logs, airflow.password_file):
        os.chown(path, owner, -1)
    values = {
        "FUNDOPS_HOME": home.path,
        "FUNDOPS_UID": owner,
        "UI_USERS": ROLES,
        "FERNET_KEY": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
        **{name: secrets.token_hex(32) for name in SECRETS},
    }
    FILE.touch(mode=0o600, exist_ok=False)
    FILE.write_text("".join(f"{name}='{value}'\n" for name, value in values.items()), encoding="utf-8")
    say(f"Wrote {FILE.resolve()}. Keep it out of version control. The UI's passwords are in {airflow.password_file}.")
