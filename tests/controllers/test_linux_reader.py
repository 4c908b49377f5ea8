"""The reader's thread, through a pipe. The kernel rig has it read real event nodes."""

import errno
import os
import queue
import sys

import pytest

from myopad.controllers.linux import reader
from myopad.errors import UserError
from myopad.system.linux_input import EV_ABS, EV_KEY, EV_SYN
from tests.outputs.contract import eventually
from tests.support.piped_pad import PipedPad, report

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="selects on a pipe")
A, B = 0x130, 0x131


class Heard(PipedPad):
    def start(self):
        self.heard = queue.Queue()
        self.reader = self.open(self.heard.put, lambda: self.heard.put("lost"))

    def next(self):
        return self.heard.get(timeout=60)

    def close(self):
        super().close()
        self.heard.put("closed")


@pytest.fixture
def pad():
    pad = Heard()
    pad.start()
    yield pad
    pad.reader.close()


def test_a_report_is_one_change_however_its_bytes_arrive(pad):
    for byte in report((EV_KEY, A, 1), (EV_ABS, 1, -32768), (4, 4, 77)):
        os.write(pad.inlet, bytes([byte]))
    assert pad.next() == {"pad.a": 1, "pad.left_y": 1}


def test_a_tap_within_one_read_is_not_lost_and_a_repeat_is_no_news(pad):
    os.write(pad.inlet, b"".join(report((EV_KEY, A, value)) for value in (1, 2, 0)))
    assert [pad.next(), pad.next()] == [{"pad.a": 1}, {"pad.a": 0}]


def test_it_begins_with_what_is_held():
    pad = Heard()
    pad.readings = {(EV_KEY, B): 1, (EV_ABS, 5): 255}
    pad.start()
    assert pad.next() == {"pad.b": 1, "pad.right_trigger": 1}
    pad.reader.close()


def test_after_dropped_events_only_the_kernels_state_counts(pad, monkeypatch):
    monkeypatch.setattr(reader, "CHECK_HOLD_S", 999)
    pad.send((EV_KEY, A, 1))
    assert pad.next() == {"pad.a": 1}
    pad.readings = {(EV_ABS, 0): 32767}
    os.write(pad.inlet, report((EV_SYN, reader.SYN_DROPPED, 0)) + report((EV_KEY, B, 1)))
    assert pad.next() == {"pad.a": 0, "pad.left_x": 1}
    pad.send((EV_ABS, 0, 0))
    assert pad.next() == {"pad.left_x": 0}


def test_a_release_that_another_program_took_is_still_noticed(pad, monkeypatch):
    monkeypatch.setattr(reader, "CHECK_HOLD_S", 0.01)
    pad.send((EV_KEY, A, 1))
    assert pad.next() == {"pad.a": 1}
    pad.readings = {}
    assert pad.next() == {"pad.a": 0}


@pytest.mark.parametrize("held", [(EV_KEY, A, 1), (EV_ABS, 0, 20000)])
def test_hiding_waits_until_nothing_is_held(pad, held):
    pad.send(held)
    pad.next()
    pad.reader.hide(True)
    assert not pad.grabbed
    pad.send((*held[:2], 0))
    eventually(lambda: pad.grabbed)
    pad.reader.hide(False)
    assert not pad.grabbed


def test_a_press_at_the_moment_of_the_grab_undoes_it(pad):
    def grab(grabbed):
        if grabbed:
            del pad.grab
            pad.send((EV_KEY, A, 1))
        pad.grabbed = grabbed

    pad.grab = grab
    pad.reader.hide(True)
    assert pad.next() == {"pad.a": 1} and not pad.grabbed


def test_a_refused_grab_is_a_sentence_and_the_pad_plays_on(pad):
    def grab(_):
        raise OSError(errno.EBUSY, "busy")

    pad.grab = grab
    with pytest.raises(UserError, match="cannot be hidden from games"):
        pad.reader.hide(True)
    pad.send((EV_KEY, A, 1))
    assert pad.next() == {"pad.a": 1}


def test_unplugging_is_told_once_and_later_calls_are_harmless(pad):
    pad.unplug()
    assert [pad.next(), pad.next()] == ["closed", "lost"]
    pad.reader.hide(True)
    pad.reader.rumble(1, 1)
    pad.reader.close()
    assert pad.heard.empty() and not pad.grabbed


def test_closing_gives_it_back_at_once(pad):
    pad.reader.hide(True)
    assert pad.grabbed
    pad.reader.close()
    assert not pad.grabbed
    assert pad.next() == "closed" and pad.heard.empty()
