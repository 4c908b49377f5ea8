"""For the window's own files and exports, which are stored as safely as the daemon's."""

from myopad.calibration.store import player_folder
from myopad.recordings.native import escape
from myopad.recordings.writer import RecordingWriter
from myopad.storage.backups import keep_broken
from myopad.storage.files import save
from myopad.storage.formats import read_json
from myopad.storage.names import file_name
from myopad.storage.stored import Stored
from myopad.storage.text import read_text
from myopad.system.paths import home
