"""Bred plants as files: the time that each format takes, and whether each STL is one piece."""

import io
from random import Random
from time import process_time

import trimesh

from benchmarks.measuring import report
from evolution import Design
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options
from evolution.search.config import make_config
from evolution.search.growing import design_in
from evolution.search.interactive.breeders import breeder_for

SEEDS = range(1, 11)
ROUNDS = 4
EXTENSIONS = ("stl", "glb", "svg", "vox")


def bred_plant(seed: int) -> Design:
    """Return a plant after some rounds of big changes, with two random picks in each."""
    config = make_config("breed-plants")
    random = Random(seed)
    generation = breeder_for(config, seed, 0).first()
    for number in range(1, ROUNDS + 1):
        picks = dict.fromkeys(random.sample(range(9), 2), 1)
        generation = breeder_for(config, seed, number).children(generation, picks, 1)
    return design_in(generation, random.randrange(9), config.problem)


def main() -> None:
    seconds: dict[str, list[float]] = {extension: [] for extension in EXTENSIONS}
    for seed in SEEDS:
        design = bred_plant(seed)
        files = {}
        for extension in EXTENSIONS:
            started = process_time()
            files[extension] = FORMATS[extension].write(design, Options())
            seconds[extension].append(process_time() - started)
        mesh = trimesh.load_mesh(io.BytesIO(files["stl"]), "stl")
        print(
            f"Seed {seed}: {len(design.segments or ()):,} segments and"
            f" {len(design.polygons or ()):,} polygons make {len(mesh.faces):,} triangles in"
            f" {seconds['stl'][-1]:.1f} s; closed: {mesh.is_volume}; pieces: {mesh.body_count}",
            flush=True,
        )
    for extension, times in seconds.items():
        report(f"Seconds for {extension}", times)


if __name__ == "__main__":
    main()
