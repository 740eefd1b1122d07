"""Synthetic messages of BUFR and GRIB, packed bit by bit as WMO's Manual on Codes lays them out."""

import struct

import numpy as np

SURFACE, SHEAR = 2**17, 2**14


def _section(body):
    return (len(body) + 3).to_bytes(3, "big") + body


def _bits(fields):
    """Pairs of a value and its width. None is missing."""
    text = "".join("1" * n if value is None else f"{round(value):0{n}b}" for value, n in fields)
    text += "0" * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8, "big")


def bufr(sequence, subsets, tables=26):
    origin = struct.pack(
        ">BHHBBBBBBBHBBBBB", 0, 98, 0, 0, 0, 2, 4, 0, tables, 0, 2021, 3, 9, 23, 0, 0
    )
    descriptor = bytes([(sequence // 100000 << 6) + sequence // 1000 % 100, sequence % 1000])
    description = struct.pack(">BHB", 0, len(subsets), 0x80) + descriptor
    data = b"\0" + _bits([field for subset in subsets for field in subset])
    body = _section(origin) + _section(description) + _section(data) + b"7777"
    return b"BUFR" + (len(body) + 8).to_bytes(3, "big") + b"\4" + body


def temp(station, lon, lat, levels, time=(2021, 3, 9, 23, 10, 5)):
    """A subset of 3 09 052. Levels are rows of hPa, gpm, °C and °C; the first is the surface."""
    fields = [(station // 1000, 7), (station % 1000, 10), (None, 72 + 8 + 4 + 7 + 4), (18, 5)]
    fields += zip(time, (12, 4, 6, 5, 6, 6), strict=True)
    fields += [((lat + 90) * 1e5, 25), ((lon + 180) * 1e5, 26), ((levels[0][1] + 400) * 10, 17)]
    fields += [(None, 17 + 17 + 4 + 6 + 4 + 11 + 3 * 6 + 6 + 15), (len(levels), 16)]
    for number, (pressure, height, temperature, dew_point) in enumerate(levels):
        fields += [(8192 + number, 15), (SURFACE * (not number), 18), (pressure * 10, 14)]
        fields += [(height + 1000, 17), (None, 25 + 26), ((temperature + 273.15) * 100, 16)]
        fields += [((dew_point + 273.15) * 100, 16), (None, 9 + 12)]
    return [*fields, (1, 8), (8192, 15), (SHEAR, 18), (2500, 14), (None, 25 + 26 + 12 + 12)]


def _signed(value, size):
    return (abs(round(value)) | (value < 0) << 8 * size - 1).to_bytes(size, "big")


def _ibm(value):
    """The greatest of IBM's floats that is not above a value, and its bytes."""
    exponent = int(np.floor(np.log(max(abs(value), 1e-30)) / np.log(16))) + 1
    fraction = int(np.floor(value / 16.0**exponent * 2**24))
    packed = bytes([(value < 0) << 7 | exponent + 64]) + abs(fraction).to_bytes(3, "big")
    return fraction * 16.0**exponent / 2**24, packed


def grib1(code, hpa, time, values, north, west, step, kind=None, mean=False):
    """A field of ECMWF's table 128 in 24 bits, from the north-west. `hpa` is 0 at the ground."""
    values = np.asarray(values, float)
    rows, columns = values.shape
    kind = kind or (100 if hpa else 1)
    product = struct.pack(
        ">BBBBBBBHBBBBBBBBBHBBBH", 128, 98, 145, 255, 0x80, code, kind, hpa, time.year % 100,
        time.month, time.day, time.hour, 0, 1, 0, 0, 123 * mean, 0, 0, 21, 0, 0,
    )  # fmt: skip
    corners = north, west, north - (rows - 1) * step, west + (columns - 1) * step
    first, last = (b"".join(_signed(1000 * x, 3) for x in xs) for xs in (corners[:2], corners[2:]))
    grid = struct.pack(">BBBHH", 0, 255, 0, columns, rows) + first + b"\x80" + last
    grid += struct.pack(">HHB", round(1000 * step), round(1000 * step), 0) + bytes(4)
    least, reference = _ibm(values.min())
    scale = int(np.ceil(np.log2(max(values.max() - least, 1e-12) / (2**24 - 1))))
    counts = np.round((values.ravel() - least) / 2.0**scale).astype(">u4")
    packed = counts.view("u1").reshape(-1, 4)[:, 1:].tobytes()
    spare = (len(packed) + 11) % 2
    data = bytes([8 * spare]) + _signed(scale, 2) + reference + b"\x18" + packed + bytes(spare)
    body = _section(product) + _section(grid) + _section(data) + b"7777"
    return b"GRIB" + (len(body) + 8).to_bytes(3, "big") + b"\1" + body


def grib2(element, level, values, north, west, step, lead=0):
    """A field of NCEP's from 2021-03-09 00 UTC. `level` is its kind and its value in Pa or m."""

    def section(number, body):
        return struct.pack(">IB", len(body) + 5, number) + body

    values = np.asarray(values, float)
    rows, columns = values.shape
    origin = struct.pack(">HHBBBHBBBBBBB", 7, 0, 2, 1, 1, 2021, 3, 9, 0, 0, 0, 0, 1)
    corners = north, west % 360, north - (rows - 1) * step, (west + (columns - 1) * step) % 360
    first, last = (b"".join(_signed(1e6 * x, 4) for x in xs) for xs in (corners[:2], corners[2:]))
    grid = struct.pack(">BIBBHB", 0, values.size, 0, 0, 0, 6) + bytes(15)
    grid += struct.pack(">IIII", columns, rows, 0, 0) + first + b"\x30" + last
    grid += struct.pack(">IIB", round(1e6 * step), round(1e6 * step), 0)
    product = struct.pack(">HHBBBBBHBBI", 0, 0, *element, 2, 0, 96, 0, 0, 1, lead)
    product += struct.pack(">BBIBBI", level[0], 0, level[1], 255, 0, 0)
    least = np.nextafter(np.float32(values.min()), np.float32(-np.inf))
    scale = int(np.ceil(np.log2(max(values.max() - least, 1e-12) / (2**24 - 1))))
    packing = struct.pack(">IHf", values.size, 0, least) + _signed(scale, 2) + b"\0\0\x18\0"
    counts = np.round((values.ravel() - float(least)) / 2.0**scale).astype(">u4")
    parts = {1: origin, 3: grid, 4: product, 5: packing, 6: b"\xff"}
    parts[7] = counts.view("u1").reshape(-1, 4)[:, 1:].tobytes()
    body = b"".join(map(section, parts, parts.values())) + b"7777"
    return b"GRIB\0\0\0\2" + (len(body) + 16).to_bytes(8, "big") + body
