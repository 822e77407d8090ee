"""The Cyclone that ddsweep is linked with, and altered copies of it."""
import os
import pathlib
import re
import struct
import subprocess

import pytest

from harness import DDSWEEP

SONAME, _path = re.search(r"(libddsc\S*) => (\S+)", subprocess.check_output(["ldd", DDSWEEP], text=True)).groups()
LIBRARY = pathlib.Path(_path).resolve()
VERSION = LIBRARY.name.split(".so.")[1]
DDSPERF = str(next(folder / "bin/ddsperf" for folder in LIBRARY.parents if (folder / "bin/ddsperf").exists()))
FROM_11 = not VERSION.startswith("0.")
UNKNOWN_VERSION = VERSION.rsplit(".", 1)[0] + ".99"

needs_tcp = pytest.mark.skipif(FROM_11, reason="ddsweep has no TCP on Cyclone 11")


def altered(folder, change=bytes, version=VERSION):
    """An environment in which programs load a changed copy of the library."""
    copy = folder / "cyclone" / f"libddsc.so.{version}"
    copy.parent.mkdir()
    copy.write_bytes(change(LIBRARY.read_bytes()))
    (copy.parent / SONAME).symlink_to(copy.name)
    return {**os.environ, "LD_LIBRARY_PATH": str(copy.parent)}


def calling_without_first_letter(function):
    """The library then imports, say, `endmsg` where it imported `sendmsg`."""
    def change(image):
        sht_dynsym, symbol_size = 11, 24
        table, = struct.unpack_from("<Q", image, 40)
        size, count = struct.unpack_from("<HH", image, 58)
        sections = [struct.unpack_from("<IIQQQQI", image, table + size * index) for index in range(count)]
        (start, length, strings), = [each[4:] for each in sections if each[1] == sht_dynsym]
        names = sections[strings][4]
        for at in range(start, start + length, symbol_size):
            name, = struct.unpack_from("<I", image, at)
            if image.startswith(f"{function}\0".encode(), names + name):
                return image[:at] + struct.pack("<I", name + 1) + image[at + 4:]
        raise AssertionError(f"the library does not call {function}")
    return change


def bound_to_itself(image):
    """As -Bsymbolic-functions does, this keeps a program from replacing the library's own functions. It turns the
    dynamic section's DT_RELACOUNT, which is only a hint, into DT_SYMBOLIC."""
    pt_dynamic, dt_symbolic, dt_relacount = 2, 16, 0x6ffffff9
    table, = struct.unpack_from("<Q", image, 32)
    size, count = struct.unpack_from("<HH", image, 54)
    headers = [struct.unpack_from("<IIQQQQ", image, table + size * index) for index in range(count)]
    (start, length), = [(header[2], header[5]) for header in headers if header[0] == pt_dynamic]
    at, = [at for at in range(start, start + length, 16) if struct.unpack_from("<q", image, at) == (dt_relacount,)]
    return image[:at] + struct.pack("<qQ", dt_symbolic, 0) + image[at + 16:]
