#pragma once

#include <cstdint>

/// Commands and bits of MIPI DCS, by their names in the ST7735S's datasheet.
namespace panelbridge::emulator::dcs {

enum Code : std::uint8_t {
    nop = 0x00,
    swreset = 0x01,
    rddid = 0x04,
    rddst = 0x09,
    rddpm = 0x0A,
    rddmadctl = 0x0B,
    rddcolmod = 0x0C,
    slpin = 0x10,
    slpout = 0x11,
    ptlon = 0x12,
    noron = 0x13,
    invoff = 0x20,
    invon = 0x21,
    dispoff = 0x28,
    dispon = 0x29,
    caset = 0x2A,
    raset = 0x2B,
    ramwr = 0x2C,
    rgbset = 0x2D,
    ptlar = 0x30,
    scrlar = 0x33,
    teoff = 0x34,
    teon = 0x35,
    madctl = 0x36,
    vscsad = 0x37,
    idmoff = 0x38,
    idmon = 0x39,
    colmod = 0x3A,
    write_continue = 0x3C,
    rdid1 = 0xDA,
    rdid2 = 0xDB,
    rdid3 = 0xDC,
};

enum MadctlBit : std::uint8_t { my = 0x80, mx = 0x40, mv = 0x20, ml = 0x10, bgr = 0x08 };

}  // namespace panelbridge::emulator::dcs
