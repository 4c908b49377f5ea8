"""The bug report: what it must hold, and what it must never."""

import zipfile
from pathlib import Path

import pytest
from msgspec.structs import replace

from myopad.install import report
from myopad.recordings.reader import open_recording
from myopad.service.supervisor import log_path
from myopad.storage.settings import Monitor, Settings, load_settings, save_settings, settings_path
from tests.support.daemon import RunningDaemon, myopad, refusal
from tests.support.live import LivePlayer

TOKEN = "a-secret-of-some-length"


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_the_signal_goes_in_only_when_asked_for_and_reads_as_a_recording(tmp_path):
    with LivePlayer(tmp_path):
        save_settings(replace(load_settings(), output="none", monitor=Monitor(token=TOKEN)))
        with RunningDaemon() as daemon:
            daemon.pass_seconds(2)
            assert "no signal" in myopad("doctor", "--report", cwd=tmp_path).stdout
            report.save_report(tmp_path / "whole.zip", with_signal=True)
    [plain], whole = map(contents, tmp_path.glob("myopad-*.zip")), contents(tmp_path / "whole.zip")
    assert set(whole) - set(plain) == {"signal-1.csv"}
    assert "numpy" in plain["versions.txt"] and "daemon is running" in plain["checks.txt"]
    assert "text:" in plain["settings.json"] and '"playing"' in plain["status.json"]
    assert TOKEN not in "".join([*plain.values(), *whole.values()])
    (tmp_path / "signal.csv").write_text(whole["signal-1.csv"])
    recording = open_recording(tmp_path / "signal.csv")
    assert sum(len(block.samples) for block in recording.blocks()) >= 2 * 500 - 10


@pytest.mark.parametrize("broken", [False, True])
def test_no_token_name_or_home_folder_is_given_away(tmp_path, broken):
    save_settings(Settings(player="Noël B.", second_player="Al", monitor=Monitor(token=TOKEN)))
    if broken:
        settings_path().write_text(f"{settings_path().read_text()}\n{TOKEN} = [")
    lines = ["x" * report.LOG_BYTES, f"{TOKEN} {Path.home()}/a Noël B. Al Also C8:2E:18:01:02:03"]
    log_path().write_bytes("\n".join(lines).encode() + b" \xff")
    said = report.save_report(tmp_path / "report.zip", with_signal=True)
    parts = contents(tmp_path / "report.zip")
    assert "no signal" in said and "not running" in parts["status.json"]
    assert "[token] ~/a [player] [player] Also C8:2E:18:…" in parts["log.txt"]
    assert not any(secret in "".join(parts.values()) for secret in (TOKEN, "Noël", "xxxx"))


def test_a_check_that_crashes_is_reported_too(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "examine", lambda: 1 / 0)
    report.save_report(tmp_path / "report.zip")
    assert "ZeroDivisionError" in contents(tmp_path / "report.zip")["checks.txt"]


def test_a_wrong_name_cannot_replace_another_kind_of_file(tmp_path):
    assert ".zip" in refusal("doctor", "--report", tmp_path / "settings.toml")
    assert "--report" in refusal("doctor", "--with-signal")
