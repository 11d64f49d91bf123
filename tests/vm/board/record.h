/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What /dev/board reads as: events in the order they happened, each this little-endian header and
 * then `length` bytes, with no padding.
 */
#ifndef BOARD_RECORD_H
#define BOARD_RECORD_H

#include <linux/types.h>

enum board_event_kind {
	BOARD_LINES,	    /* one GPIO call; value: the levels driven since, bit N for line N */
	BOARD_OUTPUTS,	    /* a direction changed; value: the lines that are outputs now */
	BOARD_SPI_SELECT,   /* device: the chip select, which became active */
	BOARD_SPI_SEND,	    /* value: Hz; a word of more than 8 bits takes two bytes */
	BOARD_SPI_RECEIVE,  /* as BOARD_SPI_SEND, with what the host was given: zeros */
	BOARD_SPI_DESELECT,
	BOARD_I2C_WRITE,    /* device: the address; one transaction */
	BOARD_PWM,	    /* device: the channel; value: duty << 32 | period, both in ns */
	BOARD_MARK,	    /* the name that was written to /dev/board */
	BOARD_OVERFLOW,	    /* the record was full: nothing follows */
};

#define BOARD_PWM_ENABLED 1
#define BOARD_PWM_INVERTED 2

struct board_event {
	__u64 ns; /* CLOCK_MONOTONIC; of a transfer, its start */
	__u64 value;
	__u32 length;
	__u8 kind;
	__u8 device;
	__u8 bits; /* SPI: in a word */
	__u8 mode; /* SPI: 0 to 3; PWM: BOARD_PWM_ flags */
};

#endif
