"""Django's settings. docs/commands.md and docs/hosting.md list the environment variables."""

import hashlib
import os
from pathlib import Path
from urllib.parse import urlsplit

from evolution.folders import data_folder
from server.installation import environment
from server.installation.caps import read_caps

DATA_DIR = data_folder()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = False
CAPS = read_caps()

NETWORK_ORIGIN = environment.origin()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.listed("FORMGARDEN_ALLOWED_HOSTS")]
if _host := urlsplit(NETWORK_ORIGIN).hostname:
    ALLOWED_HOSTS.append(f"[{_host}]" if ":" in _host else _host)

# Only these may say who a client is, and that it came by HTTPS.
PROXIES = environment.proxies()
if NETWORK_ORIGIN.startswith("https://"):
    PROXIES = PROXIES or ["127.0.0.1", "::1"]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(NETWORK_ORIGIN).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "ninja",  # Installed, it serves the API's documentation page without a CDN.
    "servestatic",
    "server.accounts",
    "server.projects",
    "server.runs",
    "server.rooms",
    "server.gallery",
    "server.stars",
]
MIDDLEWARE = [
    "server.web.connections.release_before_sending",
    "server.web.security.guard",
    "django.middleware.security.SecurityMiddleware",
    "servestatic.middleware.ServeStaticMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "server.web.urls"
APPEND_SLASH = False
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
TIME_ZONE = "UTC"
USE_I18N = False

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

if REDIS_URL := environment.redis_url():
    # The layer waits 5 s at a time for a message, which must not count as a timeout.
    _redis = {"address": REDIS_URL, "socket_timeout": 15, "socket_connect_timeout": 2}
    CHANNEL_LAYERS = {
        "default": {
            "BACKEND": "channels_redis.core.RedisChannelLayer",
            "CONFIG": {"hosts": [_redis], "prefix": "formgarden", "expiry": 5, "group_expiry": 10},
        }
    }

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword")
]

# Browsers share cookies between ports. With one name, a second installation on this machine
# would overwrite the cookie that is a guest's only key to their work.
_installation = DATABASES["default"]["NAME"] if "HOST" in DATABASES["default"] else SECRET_KEY
SESSION_COOKIE_NAME = (
    "formgarden_" + hashlib.sha256(f"cookie{_installation}".encode()).hexdigest()[:8]
)
SESSION_COOKIE_AGE = 400 * 24 * 3600  # The longest that browsers allow; each visit renews it.

FRONTEND_DIR = Path(__file__).parent / "static"
STATIC_URL = "/static/"
STATICFILES_DIRS = [FRONTEND_DIR] if FRONTEND_DIR.is_dir() else []
SERVESTATIC_USE_FINDERS = True
# Some browsers would download the licences as text/markdown, and not show them.
SERVESTATIC_MIMETYPES = {".md": "text/plain"}
SERVESTATIC_IMMUTABLE_FILE_TEST = r"^/static/assets/"

WORKER_THREADS = int(os.environ.get("FORMGARDEN_THREADS", "1"))
# People who wait for the web process go before runs that nobody waits for.
WORKER_NICENESS = environment.worker_niceness()
DASK_SCHEDULER = environment.dask_scheduler()
LEASE_S = environment.lease_seconds()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s[%(process)d]: %(message)s"}
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "ERROR"},
        "psycopg.pool": {"level": "ERROR"},
        "server": {"level": environment.log_level()},
    },
}
