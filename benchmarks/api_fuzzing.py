"""schemathesis on the API of a cluster of its own, looking for 5xx. It needs `schemathesis`.

Made-up ids would only meet 404, so the first pass gives each route a real one, and deletes nothing.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from evolution.warming import warm_up
from tests.cluster import cluster
from tests.live import Guest

EXAMPLES = 40


def _real_ids(guest: Guest) -> dict[str, str]:
    small = {"population": 12, "generations": 3}
    run = guest.waiting("table", seed=1, settings=small | {"search": "by-eye"})
    study = guest.post("/api/studies", preset="table", setting="elites", values=[1], settings=small)
    published = guest.post(f"/api{run['url']}/publications", generation=0, design=0, title="One")
    return {
        "runs": run["id"],
        "projects": run["project_id"],
        "studies": study["id"],
        "gallery": published["id"],
    }


def main() -> int:
    for preset in ("table", "subshapes"):
        warm_up(preset)
    roomy = {f"FORMGARDEN_MAX_{name}": "100000/minute" for name in ("GUESTS", "LOGINS", "VOTES")}
    with cluster(6, **roomy) as own, TemporaryDirectory() as folder:
        guest = Guest(url := own.webs[0].url)
        ids = _real_ids(guest)
        for worker in own.workers:
            worker.stop()
        real = "".join(
            f'[[operations]]\ninclude-path-regex = "^/api/{kind}/"\n'
            f'parameters = {{ "path.id" = "{id}" }}\n'
            for kind, id in ids.items()
        )
        failed = 0
        for settings, examples, *options in (
            (real, EXAMPLES, "--exclude-method=DELETE"),
            ("", EXAMPLES // 4),
        ):
            Path(folder, "schemathesis.toml").write_text(settings)
            command = [str(Path(sys.executable).with_name("schemathesis")), "run", "--seed=1"]
            command += [f"{url}/api/openapi.json", "--checks=not_a_server_error", *options]
            command += [f"--max-examples={examples}", "--phases=coverage,fuzzing"]
            command += [f"--header={name}: {value}" for name, value in guest.authorization.items()]
            failed |= subprocess.call(command, cwd=folder)
    return failed


if __name__ == "__main__":
    sys.exit(main())
