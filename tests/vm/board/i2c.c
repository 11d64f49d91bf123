// SPDX-License-Identifier: GPL-2.0 OR MIT
/* I2C bus 1, on which every address answers, and reads as zeros. */
#include <linux/i2c.h>

#include "board.h"

static int adapter_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	if (board_transfer_fails())
		return -EIO;
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->flags & I2C_M_RD)
			memset(message->buf, 0, message->len);
		else
			board_record((struct board_event){ .kind = BOARD_I2C_WRITE,
							   .device = message->addr,
							   .length = message->len }, message->buf);
	}
	return count;
}

static u32 adapter_abilities(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
	.xfer = adapter_transfer,
	.functionality = adapter_abilities,
};

static struct i2c_adapter adapter = {
	.owner = THIS_MODULE,
	.name = "board",
	.nr = 1,
	.algo = &algorithm,
};

int board_add_i2c(struct device *board)
{
	adapter.dev.parent = board;
	return i2c_add_numbered_adapter(&adapter);
}
