"""Keeps what this version stores, for every later one to open: `python -m tests.upgrade.keep NAME`.

The folder gets a backup, a file of each run, and what the API said of them. It is never remade.
"""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tests.live import FORMGARDEN, ROOT, Guest, Server

KEPT = Path(__file__).parent
ACCOUNT = {"username": "studio", "password": "a fixture's password"}
SMALL = {"population": 8, "generations": 3}
PRESETS = ("table", "table-atlas", "beam", "family", "symbiosis", "subshapes")


def _room(owner: Guest) -> tuple[list[Any], list[str]]:
    run = owner.waiting("breed-square", seed=1, title="Room")
    path, voter = f"/api{run['url']}", owner.invite(run["id"], "vote", "Voter")
    for generation in range(2):
        voter.post(f"{path}/votes", generation=generation, designs=[1, 4])
        owner.post(f"{path}/breed", generation=generation)
    voter.post(f"{path}/votes", generation=2, designs=[3])
    published = owner.post(f"{path}/publications", generation=1, design=2, title="Published")
    fork = owner.post(f"{path}/forks", generation=1, design=2, seed=1)
    return [run, fork], [f"{path}/links", f"{path}/rounds", f"/api{published['url']}"]


def _fill(owner: Guest, folder: Path) -> dict[str, Any]:
    """Returns the API's answers, by path."""
    owner.post("/api/accounts", **ACCOUNT)
    runs, paths = _room(owner)
    for preset in PRESETS:
        runs.append(owner.post("/api/runs", preset=preset, seed=1, settings=SMALL))
        owner.finished(runs[-1]["id"])
    owner.http.patch(f"/api{runs[2]['url']}/settings", json={"elites": 2}).raise_for_status()
    varied = {"setting": "elites", "values": [0, 1], "seeds": 1, "settings": SMALL}
    study = owner.post("/api/studies", preset="table-paper", **varied)
    for finding in study["findings"]:
        owner.finished(finding["runs"][0]["id"])
    paths += ["/api/projects", f"/api{study['url']}"]
    for run in runs:
        path = f"/api{run['url']}"
        (folder / f"{run['id']}.fgrun").write_bytes(owner.http.get(f"{path}/file").content)
        numbers = range(owner.get(path)["generation"] + 1)
        paths += [path, f"{path}/history", *(f"{path}/generations/{n}" for n in numbers)]
        paths.append(f"{path}/generations/{numbers[-1]}/designs/0")
    return {path: owner.get(path) for path in paths}


def main(name: str) -> None:
    (folder := KEPT / name).mkdir()
    with TemporaryDirectory() as data:
        Path(data, "secret-key").write_text("the key of a fixture, which guards nothing")
        with Server(Path(data)) as server:
            answers = _fill(Guest(server.url), folder)
        (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode()))
        backup = [*FORMGARDEN, "backup", str(folder / "backup.zip"), f"--data-dir={data}"]
        subprocess.run(backup, cwd=ROOT, check=True)


if __name__ == "__main__":
    main(sys.argv[1])
