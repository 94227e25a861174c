"""Django's settings for tests, which never touch the user's own data folder."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_data = tempfile.mkdtemp(prefix="formgarden-tests-")
atexit.register(shutil.rmtree, _data, ignore_errors=True)
os.environ["FORMGARDEN_DATA_DIR"] = _data
os.environ["DATABASE_URL"] = os.environ.get("FORMGARDEN_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""
# At their usual priority, workers get a thirtieth as much of a busy core as the tests beside them.
os.environ.setdefault("FORMGARDEN_NICE", "0")
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache/kernels"))

from server.settings import *  # noqa: E402, F403
from server.settings import ALLOWED_HOSTS, DATABASES, FRONTEND_DIR  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # For speed.
SERVESTATIC_AUTOREFRESH = True  # Or each new client would first list all the static files.
ALLOWED_HOSTS.append("testserver")
STATICFILES_DIRS = [FRONTEND_DIR]  # In a fresh checkout, it is built only when a test needs it.
if not os.environ["DATABASE_URL"]:
    DATABASES["default"]["TEST"] = {"NAME": Path(_data, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"  # For speed.
