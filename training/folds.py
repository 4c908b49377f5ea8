"""Who is left out of which weights, so that each person can be scored as a stranger."""

from pathlib import Path

DATA = ("myo-wrist", "myo-combined")
FOLDS = 2


def people(recordings: Path) -> list[str]:
    wrists = {path.parent.name.split("-")[0] for path in recordings.glob("myo-wrist/*/0.txt*")}
    return sorted(wrists) + sorted(path.stem for path in recordings.glob("myo-combined/*.npy"))


def weights_without(fold: int) -> Path:
    """Trained without every second person, counting from `fold`."""
    return Path(__file__).with_name(f"without-fold-{fold}.npz")


def weights_unseen_by(person: str, recordings: Path) -> Path:
    everyone = people(recordings)
    return weights_without(everyone.index(person) % FOLDS if person in everyone else 0)
