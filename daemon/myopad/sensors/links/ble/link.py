"""A connection to one Bluetooth LE device, or to several that make up one sensor."""

import asyncio
import contextlib
import logging
import re
from collections.abc import Sequence
from functools import partial
from time import monotonic

from bleak import BleakClient
from bleak.exc import BleakCharacteristicNotFoundError
from filelock import FileLock, Timeout

from myopad.errors import UserError
from myopad.sensors.base import Source
from myopad.sensors.links.ble import radio, roster
from myopad.sensors.links.ble.gatt import Advert, Gatt, Notification
from myopad.sensors.links.inbox import Inbox
from myopad.sensors.links.link import Link
from myopad.system import paths

CONNECT_S = 20.0
LEAVE_S = 4.0
REJOIN_S = 1.0  # between scans for a missing member, as they take air time from the others
MUTE_S = 4.0  # a member that stays connected but says nothing is connected afresh

log = logging.getLogger(__name__)


class BleLink(Link):
    """Each read gives one packed Notification. The link lasts while any member is connected."""

    def __init__(self, gatt: Gatt, source: Source) -> None:
        self.members: list[roster.Member] = []
        self.skipped_s = 0.0  # thrown away, unread, just before the last read
        self._gatt = gatt
        self._inbox: Inbox[bytes] = Inbox()
        self._clients: dict[int, BleakClient] = {}
        self._heard: dict[int, float] = {}  # for each member that is connected
        self._claims = contextlib.ExitStack()
        self._keeper: asyncio.Task[None] | None = None
        self._in_burst = False
        try:
            radio.run(self._open(source))
        except BaseException:
            self.close()
            raise
        self.identity = roster.identity_of(self.members)

    def read(self, timeout: float) -> bytes:
        lingering = self._in_burst and 0 < self._gatt.linger_s < timeout
        packed, self.skipped_s = self._inbox.get(self._gatt.linger_s if lingering else timeout)
        self._in_burst = packed is not None
        return packed or (Notification(b"", at=monotonic()).packed() if lingering else b"")

    def cancel(self) -> None:
        self._inbox.cancel()

    def close(self) -> None:
        with self._claims:
            radio.run(self._close())

    async def _open(self, source: Source) -> None:
        adverts = await radio.look(self._gatt.service, roster.awaited(self._gatt, source))
        self.members = roster.choose(self._gatt, source, adverts)
        for member in self.members:
            self._claim(member)
        refusals = await self._join_all(adverts)
        if not self._heard:
            raise refusals[0] if refusals else roster.absent(self._gatt, self.members[0].name)
        self._inbox.clear()
        if len(self.members) > 1:
            self._keeper = asyncio.create_task(self._keep_together())

    def _claim(self, member: roster.Member) -> None:
        """The system would let two programs share a device, and either could then cut it off."""
        name = re.sub(r"\W", "", member.address)
        lock = FileLock(paths.home() / "locks" / f"ble-{name}", timeout=0, thread_local=False)
        try:
            self._claims.enter_context(lock)
        except Timeout:
            raise UserError(
                f'The {self._gatt.noun} "{member.name}" is busy; '
                "stop the other myopad that is using it, with `myopad ctl stop`."
            ) from None
        except OSError as error:  # a read-only home is no reason to go without the sensor
            log.debug("Could not claim %s: %r", member.address, error)

    async def _join_all(self, adverts: Sequence[Advert]) -> list[UserError]:
        in_range = {advert.address: advert for advert in adverts}
        refusals = []
        for number, member in enumerate(self.members):
            if number not in self._heard and member.address in in_range:
                try:
                    await self._join(number, in_range[member.address])
                except radio.FAILURES as error:
                    refusals.append(self._refusal(member, error))
                    await self._leave(number)
        return refusals

    async def _join(self, number: int, advert: Advert) -> None:
        client = BleakClient(advert.device, partial(self._dropped, number), timeout=CONNECT_S)
        self._clients[number] = client
        async with radio.turn:
            await client.connect()
        async with asyncio.timeout(CONNECT_S):
            for place, characteristic in enumerate(self._gatt.notify):
                await client.start_notify(characteristic, partial(self._notified, place, number))
            await self._start(client)
        if not client.is_connected:
            raise ConnectionResetError
        self._heard[number] = monotonic()

    async def _start(self, client: BleakClient) -> None:
        gatt, replies = self._gatt, asyncio.Queue[bytearray]()
        if gatt.refusal:
            await client.start_notify(gatt.commands, lambda _, reply: replies.put_nowait(reply))
        for command in gatt.start:
            await client.write_gatt_char(gatt.commands, command, response=gatt.confirmed)
            if gatt.refusal and (why := gatt.refusal(bytes(await replies.get()))):
                raise UserError(why)

    def _notified(self, place: int, number: int, _: object, data: bytearray) -> None:
        now = monotonic()
        if number in self._heard:
            self._heard[number] = now
            self._inbox.put(Notification(bytes(data), place, number, now).packed())

    def _dropped(self, number: int, client: BleakClient) -> None:
        if self._clients.get(number) is client and number in self._heard:
            del self._heard[number]
            name = self.members[number].name
            if self._heard:
                log.warning('The %s "%s" dropped out; the others carry on.', self._gatt.noun, name)
            else:
                self._inbox.fail(roster.dropped(self._gatt, name))

    async def _keep_together(self) -> None:
        while True:
            await asyncio.sleep(REJOIN_S)
            away = {
                number: member.address
                for number, member in enumerate(self.members)
                if number not in self._heard or monotonic() - self._heard[number] > MUTE_S
            }
            try:
                for number in away:
                    await self._leave(number)
                if away:
                    await self._join_all(await radio.look(self._gatt.service, away.values()))
            except Exception as error:  # the others play on, and the next round tries again
                log.debug("Could not look for a missing device: %r", error)

    async def _leave(self, number: int) -> None:
        """Also after a drop, since only this frees what bleak holds."""
        started = self._heard.pop(number, None)
        if client := self._clients.get(number):
            with contextlib.suppress(*radio.FAILURES):
                async with asyncio.timeout(LEAVE_S):
                    for command in self._gatt.stop if started else ():
                        await client.write_gatt_char(
                            self._gatt.commands, command, self._gatt.confirmed
                        )
            with contextlib.suppress(*radio.FAILURES):
                await asyncio.wait_for(client.disconnect(), LEAVE_S)
            del self._clients[number]

    async def _close(self) -> None:
        if self._keeper:
            self._keeper.cancel()
            await asyncio.wait([self._keeper])
        await asyncio.gather(*map(self._leave, list(self._clients)), return_exceptions=True)

    def _refusal(self, member: roster.Member, error: Exception) -> UserError:
        log.debug("Could not connect to %s: %r", member.address, error)
        if isinstance(error, BleakCharacteristicNotFoundError):
            return roster.mistaken(self._gatt, member.name)
        return radio.adapter_fault(error) or roster.refused(self._gatt, member.name)
