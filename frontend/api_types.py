"""Writes frontend/api/schema.d.ts from the API's schemas: `python -m frontend.api_types`.

With `--check` it only says whether the file is up to date.
"""

import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from frontend import bundle


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "server.settings")
    django.setup()

    from server.web.api import api

    bundle.install()
    with TemporaryDirectory() as folder:
        schema = Path(folder, "openapi.json")
        schema.write_text(json.dumps(api.get_openapi_schema()))
        output = "--output=frontend/api/schema.d.ts"
        bundle.npm("run", "--silent", "api-types", "--", str(schema), output, *sys.argv[1:])


if __name__ == "__main__":
    main()
