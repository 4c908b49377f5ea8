"""The options and cues of one of the player's own movements."""

from typing import Annotated, Literal

from msgspec import Meta

from myopad.decoders.base import Cue, CueName, Prompt, Scheme, Shape

IGNORE = "ignore"  # begins the name of a movement that must press nothing
TRIES = 2


class Own(Scheme, tag="own", frozen=True, kw_only=True):
    """A movement that the player showed, as a button and a level."""

    cue: CueName = ""
    prompt: Prompt = ""
    levels: Annotated[
        tuple[Literal["light", "strong"], ...],
        Meta(max_length=2, description="Tell a light effort from a strong one."),
    ] = ()
    as_level: Annotated[
        bool, Meta(description="Its bare name gives the level, as an effort's does.")
    ] = False

    def parts(self) -> dict[str, Shape]:
        if self.as_level:
            return {"": Shape.LEVEL}
        grades = dict.fromkeys(("light", "strong") if self.levels else (), Shape.SWITCH)
        return {"": Shape.SWITCH, **grades, "level": Shape.LEVEL}

    def cues(self, name: str) -> list[Cue]:
        prompt = self.prompt or f"Do the movement: {name.replace('_', ' ')}"
        return [Cue(self.cue or name, prompt, 4.0, 3.0, TRIES)]

    def refresh_cues(self, name: str) -> list[Cue]:
        cue = self.cues(name)[0]
        return [] if name.startswith(IGNORE) else [Cue(cue.name, cue.prompt, 1.8, 0.7, 1)]
