"""Write example/ again: six simulated species, with duplications, losses and a few transfers."""

from pathlib import Path

from simulate import Scenario, search, simulate

if __name__ == "__main__":
    example = Path(__file__).parents[1] / "example"
    simulate(Scenario(7, 6, 60, 0.7, 0.5, transfer=0.1, substitution=0.8, fragments=0.03), example)
    search(example)
