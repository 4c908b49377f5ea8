"""What the network is trained to want: the outputs that a game would get."""

import torch
from torch import Tensor
from torch.nn import functional

from myopad.decoders.learned.network import OFF, ON
from training.stages import Stage

STRANGE = 0.8  # a movement that was never shown may truly be like one that was, so it counts less


def stick_losses(efforts: Tensor, odds: Tensor, intent: Tensor, stage: Stage) -> Tensor:
    """The errors of aim, of the odds, and of the outputs that a game would get from those odds."""
    stick = efforts[..., :2] - efforts[..., 2:4]
    aim, effort, steering = intent[..., :2], intent[..., :2].norm(dim=-1), intent[..., 3]
    way, meant = functional.normalize(stick, dim=-1, eps=0.02), functional.normalize(aim, dim=-1)
    miss, cosine = (stick - aim).square().sum(-1), (way * meant).sum(-1)
    finely = stage.steering * steering
    aiming = ((miss + 0.02).sqrt() + 1 - cosine) * (1 + steering) + 2 * miss * finely
    reversing = (meant * meant.roll(12, 0)).sum(-1) < -0.5
    aiming = (aiming * (effort > 0.1) * (1 + stage.reversal * reversing)).mean()

    wanted = torch.stack([effort > 0.2, intent[..., 2] > 0], -1).float()
    matters = torch.stack([(effort < 0.1) | (effort > 0.28), effort >= 0], -1).float()
    worth = (1 + finely + stage.reversal * reversing)[..., None] * (
        1 + stage.haste * _fresh(wanted)
    )
    belief, outputs, on = _pressing(odds, wanted, matters, worth, stage.blunder)

    # A stick that is merely late points where it was meant to; one that points elsewhere strays.
    lately = torch.stack([(way * meant.roll(lag, 0)).sum(-1) for lag in (0, 8, 20)]).amax(0)
    astray = on[..., 0] * torch.sigmoid(12 * (0.72 - 0.7 * steering - lately)) * matters[..., 0]
    straying = astray.mean() + stage.blunder * astray.diff(dim=0).relu().mean()
    return torch.stack([aiming, belief, outputs + straying])


def own_losses(efforts: Tensor, odds: Tensor, intent: Tensor, stage: Stage) -> Tensor:
    """The same three, for buttons with a level."""
    meant, strange = intent[..., :-1], intent[..., -1:] > 0
    wanted = (meant > 0).float()
    grading = (((efforts - meant).square() + 0.02).sqrt() * wanted).sum(-1).mean()
    matters = torch.where(strange, STRANGE, 1.0).expand_as(wanted).clone()
    belief, outputs, _ = _pressing(
        odds[..., 1:], wanted, matters, 1 + _fresh(wanted), stage.own_blunder
    )
    return torch.stack([grading / 2, belief, outputs])


def _fresh(wanted: Tensor) -> Tensor:
    return (wanted != wanted.roll(10, 0)) | (wanted != wanted.roll(5, 0))


def _pressing(
    odds: Tensor, wanted: Tensor, matters: Tensor, worth: Tensor, blunder: float
) -> tuple[Tensor, Tensor, Tensor]:
    """Both errors, and the chance that each output is on if it starts and stops by its odds."""
    matters[:3] = 0  # an episode may open mid-hold, with another's memory
    belief = functional.binary_cross_entropy_with_logits(odds, wanted, matters) * odds.shape[-1]
    starts, stops = torch.sigmoid(2 * (odds - ON)), torch.sigmoid(2 * (OFF - odds))
    on = _recurrence(1 - starts - stops, starts)
    was_on = torch.cat([on[:1], on[:-1]])
    wrong = (on - wanted).abs() * worth
    blunders = (1 - was_on) * starts * (1 - wanted) + was_on * stops * wanted
    return belief, ((wrong + blunder * blunders) * matters).sum(-1).mean(), on


def _recurrence(keep: Tensor, add: Tensor) -> Tensor:
    """x[t] = keep[t] * x[t - 1] + add[t], by doubling."""
    reach = 1
    while reach < len(add):
        add = torch.cat([add[:reach], add[reach:] + keep[reach:] * add[:-reach]])
        keep = torch.cat([keep[:reach], keep[reach:] * keep[:-reach]])
        reach *= 2
    return add
