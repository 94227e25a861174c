"""A wheel must work with nothing of the checkout."""

import json
import re
import subprocess
import sys
import tarfile
import zipfile

from tests.live import FORMGARDEN, ROOT, Guest, Server
from tests.manual import canopy_file


def built(target, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", f"--target={target}"]
    subprocess.run([*command, f"--directory={folder}"], cwd=source, check=True, capture_output=True)
    [package] = folder.iterdir()
    return package


def test_a_wheel_made_from_the_sdist_holds_all_that_serving_a_run_needs(tmp_path, built_frontend):
    with tarfile.open(built("sdist", ROOT, tmp_path / "sdist")) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)  # New in Python 3.11.4.
        sdist.extractall(tmp_path / "source")
    [source] = (tmp_path / "source").iterdir()
    assert (source / "docs" / "library.md").exists()
    zipfile.ZipFile(built("wheel", source, tmp_path / "wheel")).extractall(tmp_path / "site")
    assert not (source / "node_modules").exists()
    assert (
        "formgarden = server.cli:main" in next(tmp_path.glob("site/*/entry_points.txt")).read_text()
    )

    plugin = canopy_file(tmp_path)
    server = Server(tmp_path / "data", "--workers=2", f"--plugin={plugin}")
    server.folder = tmp_path / "site"
    del server.environment["NUMBA_CACHE_DIR"]
    with server:
        guest = Guest(server.url)
        assert guest.get("/healthz") == {"ready": True, "compiled": False}
        run = guest.post("/api/runs", preset="table", settings={"generations": 5})
        guest.wait_for(run["id"], lambda run: run["message"].startswith("Compiling"))
        assets = re.findall(
            r'"(/static/[^"]+)"', guest.http.get("/").text + guest.http.get("/api/docs").text
        )
        assert len(assets) >= 5
        assert {guest.http.get(asset).status_code for asset in assets} == {200}
        licences = guest.http.get("/static/licences.md")
        assert licences.headers["Content-Type"].startswith("text/plain")
        assert "SIL OPEN FONT LICENSE" in licences.text
        assert len(guest.get("/api/examples")) >= 2
        assert guest.finished(run["id"])["generation"] == 5
        run = guest.post("/api/runs", preset="canopy", seed=1, settings={"generations": 5})
        served = guest.finished(run["id"])["best"]
    assert list(tmp_path.glob("data/kernels/*/*/*.compiled"))

    evolve = ["evolve", "canopy", f"--plugin={plugin}", "--seed=1", "--set=generations=5", "--json"]
    environment = server.environment | {"FORMGARDEN_DATA_DIR": str(server.data)}
    printed = subprocess.check_output([*FORMGARDEN, *evolve], cwd=server.folder, env=environment)
    assert json.loads(printed)["best"]["genome"] == served["genome"]

    briefs = "evolution/problems/briefs/examples/*.toml"
    assert len(list(server.folder.glob(briefs))) == len(list(ROOT.glob(briefs))) > 0
