/* Stands in for HidHide 1.5's control device, as a driver that Wine loads. It hides nothing.
   C:\pads\hidhide gets a line for each change: the caller, the cloak, the devices, the programs. */
#define __USE_MINGW_ANSI_STDIO 0
#include <stdio.h>
#include <ddk/wdm.h>

HANDLE NTAPI PsGetCurrentProcessId(void);

#define CODE(function) CTL_CODE(32769, function, METHOD_BUFFERED, FILE_READ_DATA)
#define USERS_OWN L"HID\\THE_USERS_OWN\\1\0"

typedef struct { WCHAR text[2000]; ULONG size; } List;
static List programs = {L"", 2}, devices = {USERS_OWN, sizeof USERS_OWN};
static UNICODE_STRING link = RTL_CONSTANT_STRING(L"\\DosDevices\\HidHide");
/* Wine cannot name a program as drivers do without this, which its mount manager would make. */
static UNICODE_STRING drive = RTL_CONSTANT_STRING(L"\\DosDevices\\C:");
static UNICODE_STRING volume = RTL_CONSTANT_STRING(L"\\Device\\HarddiskVolume1");
static BOOLEAN cloak = TRUE;

static void note(void) {
    FILE *log = fopen("C:\\pads\\hidhide", "a");
    fprintf(log, "%d|%d", (int)(ULONG_PTR)PsGetCurrentProcessId(), cloak);
    for (List *list = &devices; list; list = list == &devices ? &programs : 0) {
        fputc('|', log);
        for (WCHAR *name = list->text; *name; name += wcslen(name) + 1) fprintf(log, "%ls;", name);
    }
    fputc('\n', log);
    fclose(log);
}

static BOOLEAN answer(ULONG code, void *buffer, ULONG given, ULONG room, ULONG_PTR *length) {
    List *list = code == CODE(2048) || code == CODE(2049) ? &programs : &devices;
    switch (code) {
    case CODE(2048): case CODE(2050):
        if (given || (room && room < list->size)) return FALSE;
        if (room) memcpy(buffer, list->text, list->size);
        return *length = list->size, TRUE;
    case CODE(2049): case CODE(2051):
        if (room || given < 4 || given > sizeof list->text) return FALSE;
        if (*(ULONG *)((char *)buffer + given - 4)) return FALSE;
        memcpy(list->text, buffer, list->size = given);
        return note(), TRUE;
    case CODE(2052): case CODE(2054):
        if (given || room != 1) return FALSE;
        *(BOOLEAN *)buffer = code == CODE(2052) && cloak;
        return *length = 1, TRUE;
    case CODE(2053):
        if (given != 1 || room) return FALSE;
        cloak = *(BOOLEAN *)buffer;
        return note(), TRUE;
    }
    return FALSE;
}

static NTSTATUS NTAPI dispatch(DEVICE_OBJECT *device, IRP *irp) {
    IO_STACK_LOCATION *asked = IoGetCurrentIrpStackLocation(irp);
    irp->IoStatus.Information = 0;
    BOOLEAN valid = asked->MajorFunction != IRP_MJ_DEVICE_CONTROL || answer(
        asked->Parameters.DeviceIoControl.IoControlCode, irp->AssociatedIrp.SystemBuffer,
        asked->Parameters.DeviceIoControl.InputBufferLength,
        asked->Parameters.DeviceIoControl.OutputBufferLength, &irp->IoStatus.Information);
    NTSTATUS status = irp->IoStatus.Status = valid ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
    IoCompleteRequest(irp, IO_NO_INCREMENT);
    return status;
}

static void NTAPI unload(DRIVER_OBJECT *driver) {
    IoDeleteSymbolicLink(&link);
    IoDeleteSymbolicLink(&drive);
    IoDeleteDevice(driver->DeviceObject);
}

NTSTATUS NTAPI DriverEntry(DRIVER_OBJECT *driver, UNICODE_STRING *key) {
    UNICODE_STRING name = RTL_CONSTANT_STRING(L"\\Device\\HidHide");
    DEVICE_OBJECT *device;
    IoCreateSymbolicLink(&drive, &volume);
    driver->DriverUnload = unload;
    driver->MajorFunction[IRP_MJ_CREATE] = driver->MajorFunction[IRP_MJ_CLOSE] = dispatch;
    driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = dispatch;
    NTSTATUS status = IoCreateDevice(driver, 0, &name, FILE_DEVICE_UNKNOWN, 0, TRUE, &device);
    return status ? status : IoCreateSymbolicLink(&link, &name);
}
