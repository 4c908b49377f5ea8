"""For the window's own files and exports, which are stored as safely as the daemon's."""

from myopad.players.backup import SUFFIX, read_backup, unpack
from myopad.recordings.native import escape
from myopad.recordings.writer import RecordingWriter
from myopad.storage.files import move, save
from myopad.storage.formats import json_format
from myopad.storage.names import file_name
from myopad.storage.players import player_folder
from myopad.storage.store import Stored, retry
from myopad.storage.text import read_text
from myopad.storage.unsaved import retrying
from myopad.system.paths import home
