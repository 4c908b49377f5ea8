/* Stands in for xinput1_4.dll and cfgmgr32.dll, with two Xbox 360 pads that have the same ids.
   Slot 0 is ViGEmClient.c's first pad. Slot 1 is the player's, while C:\pads\player holds its
   buttons, left trigger and left stick. C:\pads\motors gets a line for each rumble that it is sent,
   and C:\pads\game holds the rumble that a game wants of slot 0. */
#define _CFGMGR32_
#define _SETUPAPI_
#include <stdio.h>
#include <windows.h>
#include <cfgmgr32.h>
#include <dbt.h>

#define API __declspec(dllexport)
#define VIGEM(name) ((void *)GetProcAddress(GetModuleHandleA("ViGEmClient.dll"), name))

typedef struct { WORD buttons; BYTE lt, rt; SHORT lx, ly, rx, ry; } Report;
typedef struct { DWORD packet; Report pad; } State;
typedef struct { BYTE type, subtype; WORD flags; Report pad; WORD motors[2]; } Capabilities;
typedef struct { Capabilities plain; WORD vendor, product, version; } CapabilitiesEx;

static BOOL numbers(const char *path, int *n) {
    char text[80] = "";
    DWORD length;
    HANDLE file = CreateFileA(path, GENERIC_READ, 7, 0, OPEN_EXISTING, 0, 0);
    if (file == INVALID_HANDLE_VALUE) return FALSE;
    ReadFile(file, text, sizeof text - 1, &length, 0);
    CloseHandle(file);
    sscanf(text, "%d %d %d %d", n, n + 1, n + 2, n + 3);
    return TRUE;
}

static BOOL read_slot(DWORD slot, Report *report) {
    BOOL (*ours)(int, Report *) = VIGEM("game_reads");
    int n[4] = {0};
    if (slot == 0) return ours && ours(0, report);
    if (slot != 1 || !numbers("C:\\pads\\player", n)) return FALSE;
    *report = (Report){n[0], n[1], 0, n[2], n[3]};
    return TRUE;
}

static BOOL plugged(DWORD slot) { return read_slot(slot, &(Report){0}); }

API DWORD XInputSetState(DWORD slot, WORD *motors) {
    if (!plugged(slot)) return ERROR_DEVICE_NOT_CONNECTED;
    if (slot == 0) {
        ((void (*)(int, BYTE, BYTE))VIGEM("game_rumbles"))(0, motors[0] >> 8, motors[1] >> 8);
    } else {
        FILE *log = fopen("C:\\pads\\motors", "a");
        fprintf(log, "%d %d\n", motors[0] >> 8, motors[1] >> 8);
        fclose(log);
    }
    return 0;
}

/* Announces each plugging as Windows does, and plays the game's part. */
static DWORD WINAPI watch(void *unused) {
    static DEV_BROADCAST_HDR device = {sizeof device, DBT_DEVTYP_DEVICEINTERFACE};
    for (int seen = -1, strong = 0;; Sleep(50)) {
        int now = plugged(0) + 2 * plugged(1), game[4] = {0};
        HWND window = 0;
        DWORD owner;
        while (now != seen && (window = FindWindowExA(HWND_MESSAGE, window, "Message", 0))) {
            GetWindowThreadProcessId(window, &owner);
            if (owner != GetCurrentProcessId()) continue;
            SendMessageW(window, WM_DEVICECHANGE, DBT_DEVICEARRIVAL, (LPARAM)&device);
            seen = now;
        }
        numbers("C:\\pads\\game", game);
        if (game[0] || strong) XInputSetState(0, (WORD[]){(strong = game[0]) << 8, game[1] << 8});
    }
    return 0;
}

API DWORD XInputGetState(DWORD slot, State *state) {
    static DWORD packet;
    state->packet = ++packet;
    return read_slot(slot, &state->pad) ? 0 : ERROR_DEVICE_NOT_CONNECTED;
}

API DWORD XInputGetCapabilities(DWORD slot, DWORD flags, Capabilities *out) {
    static HANDLE watcher;
    if (!watcher) watcher = CreateThread(0, 0, watch, 0, 0, 0);
    *out = (Capabilities){1, 1};
    return plugged(slot) ? 0 : ERROR_DEVICE_NOT_CONNECTED;
}

API DWORD XInputGetCapabilitiesEx(DWORD one, DWORD slot, DWORD flags, CapabilitiesEx *out) {
    *out = (CapabilitiesEx){.vendor = 0x045E, .product = 0x028E, .version = 0x114};
    return XInputGetCapabilities(slot, flags, &out->plain);
}

static const struct { const WCHAR *id, *service, *class; int parent, slot; } NODES[] = {
    {L"HTREE\\ROOT\\0", 0, 0, -1, -1},
    {L"ROOT\\SYSTEM\\0001", L"ViGEmBus", L"System", 0, -1},
    {L"USB\\VID_045E&PID_028E\\01", L"xusb22", L"XnaComposite", 1, 0},
    {L"USB\\VID_045E&PID_028E&IG_00\\2&1", L"HidUsb", L"HIDClass", 2, 0},
    {L"HID\\VID_045E&PID_028E&IG_00\\3&1", 0, L"HIDClass", 3, 0},
    {L"USB\\ROOT_HUB30\\4&1", L"USBHUB3", L"USB", 0, -1},
    {L"USB\\VID_045E&PID_028E\\PLAYER", L"xusb22", L"XnaComposite", 5, 1},
    {L"USB\\VID_045E&PID_028E&IG_01\\6&1", L"HidUsb", L"HIDClass", 6, 1},
    {L"HID\\VID_045E&PID_028E&IG_01\\7&1", 0, L"HIDClass", 7, 1},
};
#define EACH_PRESENT(n) \
    for (int n = 0; n < ARRAYSIZE(NODES); n++) if (NODES[n].slot < 0 || plugged(NODES[n].slot))

API CONFIGRET CM_Get_Device_ID_List_SizeW(PULONG length, PCWSTR filter, ULONG flags) {
    *length = 1000;
    return CR_SUCCESS;
}

API CONFIGRET CM_Get_Device_ID_ListW(PCWSTR filter, PWCHAR out, ULONG length, ULONG flags) {
    if (flags != (CM_GETIDLIST_FILTER_ENUMERATOR | CM_GETIDLIST_FILTER_PRESENT))
        return CR_INVALID_FLAG;
    if (length < 1000) return CR_BUFFER_SMALL;
    EACH_PRESENT(n)
        if (!wcsncmp(NODES[n].id, filter, wcslen(filter)))
            out += wcslen(wcscpy(out, NODES[n].id)) + 1;
    *out = 0;
    return CR_SUCCESS;
}

API CONFIGRET CM_Locate_DevNodeW(PDEVINST node, DEVINSTID_W id, ULONG flags) {
    EACH_PRESENT(n) if (!_wcsicmp(NODES[n].id, id)) return *node = n, CR_SUCCESS;
    return CR_NO_SUCH_DEVNODE;
}

API CONFIGRET CM_Get_Parent(PDEVINST parent, DEVINST node, ULONG flags) {
    return node ? (*parent = NODES[node].parent, CR_SUCCESS) : CR_NO_SUCH_DEVNODE;
}

API CONFIGRET CM_Get_Device_IDW(DEVINST node, PWCHAR out, ULONG length, ULONG flags) {
    return wcscpy_s(out, length, NODES[node].id) ? CR_BUFFER_SMALL : CR_SUCCESS;
}

API CONFIGRET CM_Get_DevNode_Registry_PropertyW(
    DEVINST node, ULONG which, PULONG type, PVOID out, PULONG size, ULONG flags) {
    const WCHAR *text = which == CM_DRP_SERVICE ? NODES[node].service
        : which == CM_DRP_CLASS ? NODES[node].class : 0;
    if (!text) return CR_NO_SUCH_VALUE;
    return wcscpy_s(out, *size / sizeof(WCHAR), text) ? CR_BUFFER_SMALL : CR_SUCCESS;
}
