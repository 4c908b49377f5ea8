"""The one recogniser for patterns of efforts. Every time is in seconds."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from myopad.bindings.patterns.efforts import DROPOUT, Effort
from myopad.bindings.schedule import NEVER, after
from myopad.outputs.pacing import SLACK

WARY_FOR = 600.0
REACTION = 0.3  # the cue to let go comes this early
LET_GO = "Let go"
SPILL = 0.4  # a fist may move its own stick for this long


class Span(NamedTuple):
    """A rest or an effort. Its limits grow as the longest of the spans `like` outgrows `usual`."""

    least: float = 0.0
    most: float = NEVER
    advice: str = ""
    like: Sequence[int] = ()
    usual: float = NEVER


class Pattern(NamedTuple):
    """A rest, an effort, a rest and so on. It is complete once its last span is long enough."""

    spans: Sequence[Span]
    hold: int = 0  # the span that play may chance to make; `wary` then applies for a while
    wary: Sequence[Span] = ()
    apart: float = NEVER  # how unevenly its movements may begin and end
    dropout: float = DROPOUT
    withheld: bool = False  # whether the game is spared all but its first effort


class Progress(NamedTuple):
    share: float
    advice: str


class Recogniser:
    """Hears its `own` movements as one. Any other of the player's, `among` these, spoils it."""

    def __init__(
        self, pattern: Pattern, own: Sequence[Effort], among: Sequence[Effort] = ()
    ) -> None:
        self.pattern, self.own, self._wary_until = pattern, own, -NEVER
        firm = (each for each in among if each.player == own[0].player and not each.faint)
        self._others = [
            e for e in firm if all((e.intent, e.sign) != (o.intent, o.sign) for o in own)
        ]
        self.reset(0)

    def reset(self, t: float) -> None:
        self._edges = [max(each.last_active(t) for each in self.own)]  # where each span began
        self._limits: list[Span] = []  # of the spans so far, while they follow the pattern
        self.due = -NEVER

    @property
    def withholds(self) -> bool:
        return self.pattern.withheld and len(self._limits) > 2 and not self.own[0].faint

    def hear(self, t: float) -> bool:
        """Whether the pattern is complete. Call it at `due`, and whenever an effort changes."""
        ends_at, edges = self._follow(t), self._edges
        while not self._fits(t, min(t, ends_at - self.pattern.dropout)) and len(edges) > 2:
            spans, (rest, began, ended) = self.pattern.spans, edges[:3]
            if began - rest >= spans[0].least and ended - began >= spans[self.pattern.hold].least:
                self._wary_until = t + WARY_FOR
            del edges[:2]
        span = self._limits[-1] if self._limits else Span()
        enough = after(edges[-1], span.least)
        times = (ends_at, enough - REACTION, enough, edges[-1] + span.most + 0.001)
        self.due = min((each for each in times if each > t), default=NEVER)
        if complete := len(self._limits) == len(self.pattern.spans) and t >= enough:
            self._wary_until = -NEVER
        return complete

    def progress(self, t: float) -> Progress | None:
        reached, lasted = len(self._limits), t - self._edges[-1]
        if not reached or not (span := self._limits[-1]).advice:
            return None
        done = min(1, lasted / span.least) if span.least else 0
        if reached == 2 and done < 0.5:  # it is most likely only play
            return None
        enough = reached % 2 == 0 and 0 < span.least <= lasted + REACTION + 2 * SLACK
        share = (reached - 2 + done) / (len(self.pattern.spans) - 1)
        return Progress(share, LET_GO if enough else span.advice)

    def _follow(self, t: float) -> float:
        """Notes an effort's beginning or end. Returns when a dropout will count as the end."""
        edges, down = self._edges, any(each.down for each in self.own)
        if len(edges) % 2 and down:
            edges.append(t)
        elif not (len(edges) % 2 or down):
            began, ended = [each.began for each in self.own], [each.ended for each in self.own]
            if t < (ends_at := after(max(ended), self.pattern.dropout)):
                return ends_at
            if any(max(each) - min(each) > self.pattern.apart for each in (began, ended)):
                edges.clear()
            edges.append(max(ended))
        return NEVER

    def _fits(self, t: float, until: float) -> bool:
        """Whether the spans so far, the last of them lasting `until` then, begin the pattern."""
        for other in self._others:
            if other.input != self.own[0].input or other.last_active(t) - other.began > SPILL:
                self._edges[0] = max(self._edges[0], other.last_active(t))
        lengths = [round(b - a, 6) for a, b in pairwise([*self._edges, until])]
        spans = (t < self._wary_until and self.pattern.wary) or self.pattern.spans
        limits = [_stretched(span, lengths) for span in spans[: len(lengths)]]
        fits = (
            len(limits) == len(lengths)
            and all(length <= span.most for span, length in zip(limits, lengths, strict=True))
            and all(
                length >= span.least for span, length in zip(limits, lengths[:-1], strict=False)
            )
        )
        self._limits = limits if fits else []
        return fits


def _stretched(span: Span, lengths: Sequence[float]) -> Span:
    by = max([1, *(lengths[at] / span.usual for at in span.like if at < len(lengths) - 1)])
    return span._replace(least=round(span.least * by, 6), most=round(span.most * by, 6))
