"""The fund accountant's page. Every task loads this module with the plugin, so it imports nothing."""

URL_PREFIX = "/fundops"
EXTERNAL_VIEWS = [{"name": "基金 Funds", "href": f"{URL_PREFIX}/", "destination": "nav", "url_route": "fundops"}]
