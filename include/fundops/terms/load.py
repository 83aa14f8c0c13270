"""Reads terms files."""

from importlib.resources import files

from fundops import yamlfile
from fundops.errors import FundopsError
from fundops.terms.model import Terms


def parse_terms(fund: str, data: bytes) -> Terms:
    name = f"funds/{fund}.yaml"
    tree = yamlfile.parse(data, name)
    if not isinstance(tree, dict):
        raise FundopsError(f"{name} must be a mapping that starts with name, manager, custodian and classes.")
    return yamlfile.convert({**tree, "id": fund}, Terms, name)


def examples() -> dict[str, bytes]:
    """The five example funds' terms files, by fund id."""
    folder = files("fundops.terms") / "examples"
    found = {item.name.removesuffix(".yaml"): item for item in folder.iterdir() if item.name.endswith(".yaml")}
    return {fund: found[fund].read_bytes() for fund in sorted(found)}
