"""Every request and reply. Each is one line of JSON; docs/control.md describes them.

What a release has sent never changes. Something new goes in a new request.
"""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar

import numpy as np
from msgspec import UNSET, Meta, Struct, UnsetType, field

from myopad.controllers.taken import Taken
from myopad.outputs.controls import Event
from myopad.samples import Block, Layout
from myopad.sensors.base import Candidate, Source
from myopad.service.control.parts import (
    Activity,
    Assignment,
    Card,
    Explanation,
    Found,
    Game,
    InputFit,
    MenuOptions,
    Meter,
    Progress,
    Quality,
    Row,  # noqa: F401 (a part of a Card)
    SensorStatus,
    Settings,
)

VERSION = 1
MAX_REQUEST_BYTES = 1_000_000

R = TypeVar("R")
PlayerNumber = Annotated[int, Meta(ge=1, le=2)]
ControllerUse = Literal["player", "helper"]
WindowOrder = Literal["hide", "press", "pick"]


class Done(Struct, frozen=True):
    note: str | None = None  # something that the user should know


class InputStatus(Struct, frozen=True):
    decoder: str
    problem: str | None
    quality: Quality | None  # None until it is calibrated
    options: dict[str, Any] = field(default_factory=dict)  # its table in the profile


class Outcome(Struct, frozen=True):
    """How a calibration ended. A refused input keeps the fit that it had."""

    number: int  # counts the daemon's calibrations, to tell a new outcome from an old one
    qualities: dict[str, Quality] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)
    problem: str | None = None  # why it stopped early or could not be saved


class TrialView(Struct, frozen=True):
    """A change that will be undone unless it is confirmed."""

    what: str
    advice: str
    seconds_left: float


class Status(Struct, frozen=True):
    state: Activity
    paused: bool
    player: str
    profile: str
    layer: str | None
    scanning: str | None
    pause_gesture: str
    simulated: bool
    sensors: dict[str, SensorStatus]
    faults: dict[str, dict[str, str]]  # by sensor and channel: flat, railed or missing
    inputs: dict[str, InputStatus]
    devices: dict[str, str]  # each virtual device, and the back end that made it
    held: dict[str, float]
    problems: list[str]
    calibrating: Progress | None
    outcome: Outcome | None  # of the last calibration
    pid: int
    menu_gesture: str = ""
    undelivered: dict[str, str] = field(default_factory=dict)  # by device: why it reaches no game
    trial: TrialView | None = None


class MenuView(Struct, frozen=True):
    """A page of the quick menu, or of a profile's scan."""

    title: str
    items: list[str]
    at: int
    asleep: bool = False  # the highlight stands still until an effort wakes it
    steered: bool = False  # other movements move the highlight


class GestureView(Struct, frozen=True):
    share: float
    advice: str


class Order(Struct, frozen=True):
    """For the window. An effort gives "press" as it begins, and "pick" as it ends."""

    number: int
    what: WindowOrder


class Glance(Struct, frozen=True):
    """What a player in a game needs to see."""

    t: float
    state: Activity
    profile: str
    simulated: bool
    menu: MenuView | None
    gesture: GestureView | None  # how far the menu's gesture has come
    meters: dict[str, Meter]
    layer: str | None
    latched: list[str]  # in the player's words
    scan: MenuView | None
    problems: list[str]
    news: str | None
    trial: TrialView | None
    cue: Progress | None  # of a refresh that the menu started
    calls_window: bool  # the player has asked for it, and it has not come yet
    in_window: bool  # the efforts work the window
    shielded: bool  # keys are kept back, as the window has the focus
    orders: list[Order]  # the latest
    options: MenuOptions
    overlay_limit: str | None  # why the overlay may not be seen
    upcoming: list[str] = field(default_factory=list)  # where efforts take turns


class PlayerSpeeds(Struct, frozen=True):
    """The pace multiplies both times."""

    scan_seconds: float
    late_seconds: float
    pace: float
    pace_chosen: bool  # by hand, and not measured


class Chunk(Struct, frozen=True):
    """A run of one sensor's samples with no gap in it."""

    sensor: str
    layout: Layout
    t: float  # the engine's time at its last sample
    lost: int  # samples missing just before it
    cue: str | None
    data: bytes  # little-endian float64, row by row

    def block(self) -> Block:
        samples = np.frombuffer(self.data, "<f8").reshape(-1, len(self.layout.channels))
        return Block(samples, self.lost, cues=[self.cue] * len(samples) if self.cue else None)


class View(Struct, frozen=True):
    """What happened since a cursor, as far back as 30 s, and how things stand now."""

    cursor: int
    t: float
    chunks: list[Chunk]
    events: list[Event]
    changes: list[tuple[float, dict[str, float]]]  # all the intents, each time that one changed
    intents: dict[str, float]
    meters: dict[str, Meter]
    held: dict[str, float]


class ProfileEntry(Struct, frozen=True):
    name: str  # what `UseProfile` takes
    title: str
    description: str
    saved: bool  # the user's own, not shipped
    needs: dict[str, str]  # each input, and its decoder
    missing: list[str]  # the inputs that no movement of this player's fills
    problem: str | None = None  # why it cannot be read
    games: tuple[str, ...] = ()
    movements: dict[str, Assignment] = field(default_factory=dict)  # what fills each input


class LayoutEntry(Struct, frozen=True):
    name: str  # what `BuildProfile` takes
    title: str
    description: str
    genre: bool  # it suits many games, and names none
    games: tuple[str, ...]
    actions: list[str]
    problem: str | None = None  # why it cannot be read


class Built(Struct, frozen=True):
    name: str  # what `UseProfile` takes, once it is saved
    text: str
    card: Card


class Past(Struct, frozen=True):
    key: str
    inputs: dict[str, InputFit]


class Fits(Struct, frozen=True):
    current: dict[str, InputFit]
    history: list[Past]


class OwnMovement(Struct, frozen=True):
    quality: Quality
    made: str  # when it was last shown or refreshed, in ISO 8601
    ignored: bool  # it presses nothing
    cue: str  # what calibration and `Perform` call it, which a new name does not change


class Detected(Struct, frozen=True):
    source: Source
    label: str
    layout: Layout
    advice: str | None = None  # it works, but late or poorly


class Players(Struct, frozen=True):
    current: str
    second: str | None
    movements: dict[str, list[str]]  # every player, and what they have calibrated
    removed: list[str]
    profile: str  # the one that the current player last chose
    concerned: str = ""  # the player whom the request was about, as their name is stored


class Backup(Struct, frozen=True):
    content: bytes
    problems: list[str]  # files that could not be read


class ControllerEntry(Struct, frozen=True):
    id: str  # what `UseController` takes
    name: str
    kind: str  # "pad", "joystick", or "keyboard" for what may be a switch box
    plugged: bool
    use: ControllerUse | None  # None while it is not ticked
    hidden: bool  # from games
    held: dict[str, float]  # of a ticked one
    problem: str | None


class Controllers(Struct, frozen=True):
    entries: list[ControllerEntry]
    can: list[str]  # the controls that the player can work, such as "pad.left_stick"
    worked: list[str]  # those that they have worked since `ChooseControls` last began afresh
    problem: str | None = None  # why controllers cannot be looked for
    reach: dict[str, float] = field(default_factory=dict)  # how far they can push each, up to 1


class Request(Struct, Generic[R], tag_field="ask", frozen=True, kw_only=True):
    """`R` is the type of the reply."""

    read_only: ClassVar[bool] = False  # whether the monitor may ask it

    version: int = VERSION
    token: str = ""  # for the monitor only
    on_trial: bool = False  # undo it unless it is confirmed, if it could take the controls away
    explain: bool = False  # give each problem in the reply as a value too


class GetStatus(Request[Status], tag="status", frozen=True):
    read_only = True


class Look(Request[View], tag="look", frozen=True):
    """`since` is the last view's cursor; 0 asks for all 30 s, and None for nothing past."""

    read_only = True
    since: int | None = None
    samples: bool = True


class GetGlance(Request[Glance], tag="glance", frozen=True):
    read_only = True


class Attend(Request[Glance], tag="attend", frozen=True):
    """Says that this client is there, for the next 3 s or until it goes."""

    role: Literal["overlay", "window"]
    above_games: bool = False  # so the menu need not be spoken
    limit: Annotated[str, Meta(max_length=300)] | None = None  # why not, for the player
    focused: bool = False  # so keys are kept from the desktop
    scanning: bool = False  # so efforts come as orders, and work nothing else


class WorkMenu(Request[Glance], tag="menu", frozen=True):
    """A pick takes the highlighted item, or the one named."""

    do: Literal["open", "next", "previous", "pick"]
    item: str | None = None


class ChangeMenuOptions(Request[MenuOptions], tag="menu_options", frozen=True):
    changes: dict[str, Any] = field(default_factory=dict)


class GetSpeeds(Request[PlayerSpeeds], tag="speeds", frozen=True):
    """`ChangeMenuOptions` changes them, by the same names; a `pace` of None is the measured one."""


class SettleTrial(Request[Done], tag="settle_trial", frozen=True):
    """Keeps or undoes the change that is on trial."""

    keep: bool


class Pause(Request[Done], tag="pause", frozen=True):
    pass


class Resume(Request[Done], tag="resume", frozen=True):
    pass


class Stop(Request[Done], tag="stop", frozen=True):
    pass


class HoldBack(Request[Done], tag="hold_back", frozen=True):
    """Keep output from the game for this long, or until this client goes. 0 ends it."""

    seconds: Annotated[float, Meta(ge=0, le=30)]


class UseProfile(Request[Done], tag="profile", frozen=True):
    name: str


class ListProfiles(Request[list[ProfileEntry]], tag="profiles", frozen=True):
    pass


class ReadProfile(Request[str], tag="read_profile", frozen=True):
    name: str


class SaveProfile(Request[Done], tag="save_profile", frozen=True):
    """Applies at once if it is the current profile and its inputs are calibrated."""

    name: str
    text: str


class DeleteProfile(Request[Done], tag="delete_profile", frozen=True):
    name: str


class GetEarlier(Request[list[str]], tag="earlier", frozen=True):
    """A profile's earlier texts, the newest first, even after it was deleted."""

    name: str


class ListGames(Request[list[Game]], tag="games", frozen=True):
    pass


class ListLayouts(Request[list[LayoutEntry]], tag="layouts", frozen=True):
    pass


class BuildProfile(Request[Built], tag="build_profile", frozen=True):
    """Fits a layout to the player's movements. `title` and `games` are an installed game's."""

    layout: str
    title: Annotated[str, Meta(max_length=200)] = ""
    games: Annotated[tuple[str, ...], Meta(max_length=100)] = ()
    movements: list[str] | None = None  # left out, all that are calibrated
    inputs: dict[str, dict[str, Any]] | None = None  # in their place, tables as in `Calibrate`
    save: bool = True
    name: str = ""  # replaces the profile of this name; left out, a free one is found


class FitGame(BuildProfile, tag="fit_game", frozen=True):
    """`BuildProfile`, with a say in what other controllers do."""

    can: list[str] | None = None  # left out, what `ChooseControls` kept
    helper: list[str] = field(default_factory=list)  # the helper's actions by name, or "all"


class GetCard(Request[Card], tag="card", frozen=True):
    profile: str | None = None  # left out, the one in use


class GetAssignments(Request[dict[str, Assignment]], tag="assignments", frozen=True):
    profile: str


class Assign(Request[dict[str, Assignment]], tag="assign", frozen=True):
    """Chooses a movement for each named input, and keeps that for this player and profile."""

    profile: str
    movements: dict[str, str]


class GetSettings(Request[Settings], tag="settings", frozen=True):
    pass


class ChangeSettings(Request[Settings], tag="change_settings", frozen=True):
    """Replaces the named settings, such as {"player": "A"} or the whole of "sensors"."""

    changes: dict[str, Any]


class Reload(Request[Done], tag="reload", frozen=True):
    """Reads the settings, the profile and the calibrations from disk again."""


class ListPlayers(Request[list[str]], tag="players", frozen=True):
    pass


class GetPlayers(Request[Players], tag="get_players", frozen=True):
    pass


class AddPlayer(Request[Players], tag="add_player", frozen=True):
    """Also changes to them."""

    name: str


class UsePlayer(Request[Players], tag="use_player", frozen=True):
    name: str


class RenamePlayer(Request[Players], tag="rename_player", frozen=True):
    name: str
    to: str


class RemovePlayer(Request[Players], tag="remove_player", frozen=True):
    name: str


class BringBackPlayer(Request[Players], tag="bring_back_player", frozen=True):
    name: str


class PlayTogether(Request[Players], tag="together", frozen=True):
    """Takes up a game for two, which is fitted to them if it never was. None ends it."""

    second: str | None
    profile: str = ""  # the game, as one player has it; left out, the one in use
    layout: str = ""  # for a profile that does not name its own


class BackUpPlayer(Request[Backup], tag="back_up_player", frozen=True):
    name: str


class RestorePlayer(Request[Players], tag="restore_player", frozen=True):
    """A backup comes in parts, in order and on one connection, as it may not fit one request."""

    part: bytes
    offset: Annotated[int, Meta(ge=0)] = 0
    more: bool = False
    name: str = ""  # left out, the one in the backup
    replace: bool = False  # update a player of that name

    @classmethod
    def in_parts(cls, content: bytes, name: str = "", replace: bool = False) -> Iterator[Self]:
        size = MAX_REQUEST_BYTES // 2
        for at in range(0, len(content) or 1, size):
            yield cls(content[at : at + size], at, at + size < len(content), name, replace)


class GetControllers(Request[Controllers], tag="controllers", frozen=True):
    """Cheap enough to ask several times a second."""


class UseController(Request[Controllers], tag="use_controller", frozen=True):
    """Ticks a controller for this player, or with None, gives it back."""

    id: str
    use: ControllerUse | None
    consent: bool = False  # needed for a keyboard, whose keys myopad will then read


class ChooseControls(Request[Controllers], tag="choose_controls", frozen=True):
    """Keeps the controls that the player can work. None only empties `worked`, to ask afresh."""

    can: list[str] | None = None


class LookAtControllers(Request[list[Taken]], tag="look_at_controllers", frozen=True):
    """What they gave between the cursors of two views."""

    read_only = True
    since: int
    until: int


class ListSensors(Request[list[Candidate]], tag="sensors", frozen=True):
    pass


class FindSensors(Request[Found], tag="find_sensors", frozen=True):
    """The same candidates, and why any kind of sensor could not be looked for."""


class GetOutput(Request[str], tag="output", frozen=True):
    """The output in force: the command line's, or else the settings'."""


class ListFreePorts(Request[dict[str, str]], tag="free_ports", frozen=True):
    """A label for each USB serial port that no sensor is on, and so may lead to a console."""


class DetectSensor(Request[Detected], tag="detect", frozen=True):
    """Listens to a sensor that the user picked. It may take half a minute."""

    source: Source


class Perform(Request[Done], tag="perform", frozen=True):
    """Makes the simulator act out a cue, or play by itself on None."""

    cue: str | None
    effort: Annotated[float, Meta(ge=0, le=2)] = 1.0


class Calibrate(Request[Progress], tag="calibrate", frozen=True):
    """Starts prompting; the status then shows progress and, at the end, the outcome.

    `inputs` holds tables as in a profile; left out, they are the current profile's.
    It is cancelled if this client goes.
    """

    inputs: dict[str, dict[str, Any]] | None = None
    refresh: bool = False
    pace: Annotated[float, Meta(ge=1, le=4)] = 1.0
    start: dict[str, InputFit] | None = None  # refresh these, and not the player's own


class CancelCalibration(Request[Done], tag="cancel_calibration", frozen=True):
    pass


class GetFits(Request[Fits], tag="fits", frozen=True):
    player: PlayerNumber = 1


class RestoreFits(Request[Done], tag="restore_fits", frozen=True):
    key: str
    player: PlayerNumber = 1


class GetOwnMovements(Request[dict[str, OwnMovement]], tag="own_movements", frozen=True):
    """`Calibrate` learns or redoes one, from the table {"decoder": "own"}."""

    player: PlayerNumber = 1


class RenameMovement(Request[Done], tag="rename_movement", frozen=True):
    """Every profile keeps its controls. Its prompt becomes the usual one for the new name."""

    name: str
    to: str
    player: PlayerNumber = 1


class DropMovement(Request[Done], tag="drop_movement", frozen=True):
    name: str
    player: PlayerNumber = 1


class GetDoubts(Request[dict[str, str]], tag="doubts", frozen=True):
    """The last refresh's fits that wait for the player's word, and why. `Outcome` refuses them."""


class SettleDoubts(Request[Done], tag="settle_doubts", frozen=True):
    """Stores those fits, which then move to the outcome's qualities, or forgets them."""

    keep: bool


class Tune(Request[Done], tag="tune", frozen=True):
    """Moves an input's thresholds, named and scaled as on its meter, and saves them."""

    input: str
    thresholds: dict[str, float]


class GetSteadying(Request[dict[str, float]], tag="steadying", frozen=True):
    """For each switch in use, the seconds of a dip that it ignores. `Tune` moves it as `steady`."""


class Untune(Request[Done], tag="untune", frozen=True):
    """Goes back to the thresholds that calibration measured."""

    input: str


class Reply(Struct, Generic[R], frozen=True):
    version: int = VERSION
    result: R | None = None
    error: str | None = None
    problems: dict[str, Explanation] | UnsetType = UNSET  # by sentence, if it was asked to explain


def reply_type(request: Request[R]) -> type[R]:
    declared: type[R] = type(request).__orig_bases__[0].__args__[0]  # type: ignore[attr-defined]
    return declared


_KINDS: list[type[Request[Any]]] = [*Request.__subclasses__(), FitGame]
REQUESTS = {str(kind.__struct_config__.tag): kind for kind in _KINDS}
