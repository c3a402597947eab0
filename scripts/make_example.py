"""Write example/ again: six simulated species, with duplications, losses and transfers."""

from pathlib import Path

from simulate import Scenario, search, simulate

if __name__ == "__main__":
    example = Path(__file__).parents[1] / "example"
    simulate(Scenario(7, 6, 80, 0.6, 0.4, transfer=0.25, substitution=0.8, fragments=0.03), example)
    search(example)
