"""What this computer has or lacks: sensors, outputs, key codes, the service, and their remedies."""

from myopad.install import archive
from myopad.install.here import start_daemon
from myopad.install.linux import UINPUT_NOTE
from myopad.install.remedies import remedies
from myopad.install.report import CONSENT, report_name, save_report
from myopad.outputs.backends.macos import KEYS as MACOS_KEYS
from myopad.outputs.backends.sendinput import EXTENDED_KEYS
from myopad.outputs.checks import missing_driver
from myopad.outputs.consoles import CONSOLES, console_of, legends_of, port_of
from myopad.outputs.controls import KEY_CODES
from myopad.outputs.output import OUTPUTS
from myopad.outputs.sounds import Sounds
from myopad.sensors.families import families
from myopad.storage.settings import MAIN_SENSOR
