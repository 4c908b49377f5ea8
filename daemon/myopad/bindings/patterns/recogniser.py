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
WAVER = 0.16  # a hold that is not yet long enough may fail for this long, and go on
SPILL = 0.4  # a fist may move its own stick for this long
SLIP = 0.25  # and an own movement may be taken for another, as it begins or ends


class Span(NamedTuple):
    """A rest or an effort. Its limits grow as the longest of the spans `like` outgrows `usual`."""

    least: float = 0.0
    most: float = NEVER
    advice: str = ""
    like: Sequence[int] = ()
    usual: float = NEVER

    def allows(self, length: float) -> bool:
        return self.least - SLACK <= length <= self.most + SLACK

    def stretched(self, lengths: Sequence[float]) -> "Span":
        by = max([1, *(lengths[at] / self.usual for at in self.like if at < len(lengths))])
        return self._replace(least=self.least * by, most=self.most * by)


class Pattern(NamedTuple):
    """A rest, an effort, a rest and so on. It is complete once its last span is long enough."""

    spans: Sequence[Span]
    hold: int = 0  # the span that play may chance to make; `wary` then applies for a while
    wary: Sequence[Span] = ()
    apart: float = NEVER  # how unevenly its movements may begin and end
    dropout: float = DROPOUT


class Recogniser:
    """Hears its `own` movements as one. Any of the `others` spoils the pattern."""

    def __init__(self, pattern: Pattern, own: list[Effort], others: Sequence[Effort] = ()) -> None:
        self.pattern, self.own, self._others = pattern, own, others
        self._wary_until = -NEVER
        self.reset(0)

    def reset(self, t: float) -> None:
        self._edges = [max(each.last_active(t) for each in self.own)]  # where each span began
        self.matched: list[Span] = []  # the spans so far, while they follow the pattern
        self.due = -NEVER

    def hear(self, t: float) -> bool:
        """Whether the pattern is complete. Call it at `due`, and whenever an effort changes."""
        ends_at, edges, spans = self._follow(t), self._edges, self.pattern.spans
        until = max(each.ended for each in self.own) if ends_at < NEVER else t
        while not (matched := self._match(t, until)) and len(edges) > 2:
            rest, began, ended = edges[:3]
            if began - rest >= spans[0].least and ended - began >= spans[self.pattern.hold].least:
                self._wary_until = t + WARY_FOR
            del edges[:2]
        self.matched, span = matched, matched[-1] if matched else Span()
        enough, too_long = after(edges[-1], span.least), edges[-1] + span.most + 2 * SLACK
        self.due = min(at for at in (ends_at, enough - REACTION, enough, too_long, NEVER) if at > t)
        if complete := len(self.matched) == len(spans) and t >= enough:
            self._wary_until = -NEVER
            self.reset(t)
        return complete

    def progress(self, t: float) -> tuple[float, str]:
        """The share that is done, and what to do next. There is no advice for mere play."""
        reached, span = len(self.matched), self.matched[-1] if self.matched else Span()
        done = min(1, (t - self._edges[-1]) / span.least) if span.least else 0
        if not span.advice or (reached == 2 and done < 0.5):
            return 0, ""
        cued = reached % 2 == 0 and 0 < span.least < t - self._edges[-1] + REACTION + 2 * SLACK
        return (reached - 2 + done) / (len(self.pattern.spans) - 1), LET_GO if cued else span.advice

    def _follow(self, t: float) -> float:
        """Notes an effort's beginning or end. Returns when a dropout will count as the end."""
        edges, down = self._edges, any(each.down for each in self.own)
        if len(edges) % 2 and down:
            edges.append(t)
        elif not (len(edges) % 2 or down):
            began, ended = [each.began for each in self.own], [each.ended for each in self.own]
            early = self.matched and max(ended) - edges[-1] < self.matched[-1].least
            if t < (ends_at := after(max(ended), WAVER if early else self.pattern.dropout)):
                return ends_at
            if any(max(each) - min(each) > self.pattern.apart for each in (began, ended)):
                edges.clear()
            edges.append(max(ended))
        return NEVER

    def _match(self, t: float, until: float) -> list[Span]:
        """The pattern's first spans, if the efforts so far fit them. The last one lasts `until`."""
        own = self.own[0]
        for other in self._others:
            allowed = SPILL if other.input == own.input else SLIP if own.excludes(other) else None
            if allowed is None or other.last_active(t) - other.began > allowed:
                self._edges[0] = max(self._edges[0], other.last_active(t))
        *done, going = (b - a for a, b in pairwise([*self._edges, until]))
        spans = (t < self._wary_until and self.pattern.wary) or self.pattern.spans
        spans = [span.stretched(done) for span in spans[: len(done) + 1]]
        going_on = len(spans) > len(done) and going <= spans[-1].most + SLACK
        return spans if going_on and all(map(Span.allows, spans, done)) else []
