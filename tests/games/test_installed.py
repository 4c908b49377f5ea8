"""Each launcher's files, written here in the launcher's format."""

import json

import pytest

from myopad.games.installed import installed_games
from myopad.profiles.library import Library


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    for name in ("XDG_DATA_DIRS", "FLATPAK_SYSTEM_DIR", "PROGRAMDATA"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setenv("LANG", "pt_BR.UTF-8")
    return tmp_path


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))


def found():
    return {game.title: (game.source, *game.ids) for game in installed_games(Library())}


def manifest(library, number, name, flags=4, **how):
    text = (
        f'"AppState"\r\n{{\r\n\t"appID"\t\t"{number}" // its number\r\n\t"name"\t\t"{name}"\r\n'
        f'\t"StateFlags"\t\t"{flags}"\r\n\t"UserConfig"\r\n\t{{\r\n\t\t"name"\t"other"\r\n\t}}\r\n}}'
    )
    write(library / "steamapps" / f"appmanifest_{number}.acf", text, **how)


@pytest.mark.parametrize(
    "library", ['"1" {{ "path" "{}" "apps" {{ "620" "12" }} }} "2" {{ "path" "gone" }}', '"1" "{}"']
)
def test_steam_lists_games_from_every_library_and_no_tools(user, library):
    root, second = user / ".local/share/Steam", user / "Jeux vidéo"
    listed = library.format(str(second).replace("\\", "\\\\"))
    write(root / "steamapps/libraryfolders.vdf", f'"libraryfolders" {{ {listed} }}')
    manifest(root, 1145360, "Hades", encoding="utf-8-sig")
    manifest(root, 1493710, "Proton Experimental")
    manifest(root, 1628350, "Steam Linux Runtime 3.0 (sniper)")
    manifest(root, 70, "Still downloading", flags=1026)
    manifest(second, 620, 'Baldur’s \\"Gate\\" {2} // 東方', flags=6)
    write(second / "steamapps/appmanifest_9.acf", '\0"AppState" { "appid')
    write(
        user / ".local/share/applications/Hades.desktop",
        "[Desktop Entry]\nName=Hades\nExec=steam steam://rungameid/1145360\nCategories=Game;",
    )
    assert found() == {
        "Hades": ("Steam", "1145360"),
        'Baldur’s "Gate" {2} // 東方': ("Steam", "620"),
    }


def test_epic_lists_whole_games(user):
    items = [
        {"DisplayName": "Celeste", "LaunchExecutable": "Bin\\Celeste.exe"},
        {"DisplayName": "Add-on", "LaunchExecutable": "", "AppCategories": ["addons"]},
        {"DisplayName": "Engine", "LaunchExecutable": "Editor.exe", "AppCategories": ["engines"]},
        {"DisplayName": "Half", "LaunchExecutable": "Half.exe", "bIsIncompleteInstall": True},
        ["not a manifest"],
    ]
    for n, item in enumerate(items):
        write(
            user / f"PROGRAMDATA/Epic/EpicGamesLauncher/Data/Manifests/{n}.item", json.dumps(item)
        )
    heroic = {"a": {"title": "Inside", "executable": "x/INSIDE.exe"}, "b": {"is_dlc": True}}
    write(user / ".config/heroic/legendaryConfig/legendary/installed.json", json.dumps(heroic))
    assert found() == {"Celeste": ("Epic", "Celeste.exe"), "Inside": ("Epic", "INSIDE.exe")}


def test_desktop_entries_and_flatpaks(user):
    def entry(folder, name, *lines):
        text = "\n".join(["[Desktop Entry]", f"Name={name}", "Categories=Game;", *lines])
        write(user / folder / f"applications/{name}.desktop", text)

    shared, flatpak = "XDG_DATA_DIRS", "FLATPAK_SYSTEM_DIR/exports/share"
    entry(shared, "Tux", "Exec=supertux2 %f", "[Desktop Action Editor]", "Exec=other")
    entry(shared, "Mines", "Name[pt]=Minas", 'Exec = env A=1 gamemoderun "/opt/my games/mines" -x')
    entry(shared, "Old", r'Exec=env WINEPREFIX="/w" wine "C:\\\\Old Game\\\\old.exe"')
    entry(shared, "Editor", "Exec=gedit", "Categories=TextEditor;")
    entry(shared, "Steam", "Exec=/usr/games/steam %U")
    entry(shared, "Gone", "Exec=gone", "TryExec=no-such-game")
    entry(shared, "Removed", "Exec=removed")
    entry(".local/share", "Removed", "Hidden=true")
    entry(flatpak, "Kart", "Exec=/usr/bin/flatpak run --command=kart net.supertuxkart.SuperTuxKart")
    entry(".local/share/flatpak/exports/share", "Ball", "Exec=x", "X-Flatpak=org.example.Ball")
    assert found() == {
        "Ball": ("Flatpak", "org.example.Ball"),
        "Kart": ("Flatpak", "net.supertuxkart.SuperTuxKart"),
        "Minas": ("Desktop", "mines"),
        "Old": ("Desktop", "old.exe"),
        "Tux": ("Desktop", "supertux2"),
    }
    assert {game.title: game.layout for game in installed_games(Library())}["Tux"] == "supertux"
