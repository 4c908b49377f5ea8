"""Asks the daemon at a socket to pause, as the user with this number, and prints the reply."""

import os
import socket
import sys

link = socket.socket(socket.AF_UNIX)
os.setuid(int(sys.argv[2]))
link.connect(sys.argv[1])
try:
    link.sendall(b'{"ask": "pause"}\n')
    print(link.recv(99))
except ConnectionError:
    print(b"")
