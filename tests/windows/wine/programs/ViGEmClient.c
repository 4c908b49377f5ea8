/* Stands in for vgamepad's DLL and the driver behind it. C:\vigem is "the driver is installed",
   and C:\vigem\reports gets a line for each plug, report and unplug. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define API __declspec(dllexport)
#define NONE 0x20000000
#define BUS_NOT_FOUND 0xE0000001

typedef struct { WORD buttons; BYTE lt, rt; SHORT lx, ly, rx, ry; } XboxReport;
typedef struct { BYTE lx, ly, rx, ry; WORD buttons; BYTE special, lt, rt; } Ds4Report;
typedef struct { BYTE red, green, blue; } Lightbar;
typedef struct { const char *kind; int number, attached; XboxReport last; void *notify; } Pad;

static unsigned note(Pad *pad, const char *format, ...) {
    char line[200];
    va_list values;
    va_start(values, format);
    int length = sprintf(line, "%s %d ", pad->kind, pad->number);
    length += vsprintf(line + length, format, values);
    va_end(values);
    line[length++] = '\n';
    HANDLE file = CreateFileA("C:\\vigem\\reports", FILE_APPEND_DATA, 7, 0, OPEN_ALWAYS, 0, 0);
    if (file == INVALID_HANDLE_VALUE) return BUS_NOT_FOUND;
    DWORD written;
    WriteFile(file, line, length, &written, 0);
    CloseHandle(file);
    return NONE;
}

static Pad *new_pad(const char *kind) {
    Pad *pad = calloc(1, sizeof *pad);
    pad->kind = kind;
    return pad;
}

static Pad *slots[4];

API void *vigem_alloc(void) { return malloc(1); }
API void vigem_free(void *bus) { free(bus); }
API unsigned vigem_connect(void *bus) {
    return GetFileAttributesA("C:\\vigem") == INVALID_FILE_ATTRIBUTES ? BUS_NOT_FOUND : NONE;
}
API Pad *vigem_target_x360_alloc(void) { return new_pad("xbox"); }
API Pad *vigem_target_ds4_alloc(void) { return new_pad("ds4"); }
API void vigem_target_free(Pad *pad) { free(pad); }
API BOOL vigem_target_is_attached(Pad *pad) { return pad->attached; }

API unsigned vigem_target_add(void *bus, Pad *pad) {
    while (pad->number < 3 && slots[pad->number]) pad->number++;
    slots[pad->number] = pad;
    pad->attached = 1;
    return note(pad, "plugged");
}

API unsigned vigem_target_remove(void *bus, Pad *pad) {
    slots[pad->number] = 0;
    pad->attached = 0;
    return note(pad, "unplugged");
}

API unsigned vigem_target_x360_update(void *bus, Pad *pad, XboxReport r) {
    pad->last = r;
    return note(pad, "%d %d %d %d %d %d %d", r.buttons, r.lt, r.rt, r.lx, r.ly, r.rx, r.ry);
}

API unsigned vigem_target_ds4_update(void *bus, Pad *pad, Ds4Report r) {
    int buttons = r.buttons | r.special << 16;
    return note(pad, "%d %d %d %d %d %d %d", buttons, r.lt, r.rt, r.lx, r.ly, r.rx, r.ry);
}

#define NOTIFYING(kind) \
    API unsigned vigem_target_##kind##_register_notification(void *b, Pad *p, void *f, void *u) { \
        p->notify = f; \
        return NONE; \
    } \
    API void vigem_target_##kind##_unregister_notification(Pad *p) { p->notify = 0; }
NOTIFYING(x360) NOTIFYING(ds4)

/* The game's side of a pad, for the tests and for pads.c. */
API BOOL game_reads(int number, XboxReport *report) {
    Pad *pad = slots[number];
    if (pad) *report = pad->last;
    return pad != 0;
}

API void game_rumbles(int number, BYTE large, BYTE small) {
    Pad *pad = slots[number];
    if (!pad || !pad->notify) return;
    if (*pad->kind == 'x')
        ((void (*)(void *, Pad *, BYTE, BYTE, BYTE, void *))pad->notify)(0, pad, large, small, 0, 0);
    else
        ((void (*)(void *, Pad *, BYTE, BYTE, Lightbar, void *))pad->notify)(
            0, pad, large, small, (Lightbar){0, 0, 64}, 0);
}

#define UNUSED(name) API void vigem_##name(void) {}
UNUSED(disconnect) UNUSED(target_set_vid) UNUSED(target_set_pid) UNUSED(target_get_vid)
UNUSED(target_get_pid) UNUSED(target_get_index) UNUSED(target_get_type)
UNUSED(target_ds4_update_ex_ptr) UNUSED(target_x360_get_user_index)
