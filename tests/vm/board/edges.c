// SPDX-License-Identifier: GPL-2.0 OR MIT
/* One interrupt for the GPIO chip, so that one line at a time can be watched for edges. */
#include <linux/gpio/driver.h>
#include <linux/irq.h>

#include "board.h"

static int edge_irq;

static int edge_written(const char *text, const struct kernel_param *parameter)
{
	return edge_irq > 0 ? generic_handle_irq_safe(edge_irq) : -ENODEV;
}
module_param_call(edge, edge_written, NULL, NULL, 0200);
MODULE_PARM_DESC(edge, "Writing to it makes an edge on the line that is being watched");

int board_line_irq(struct gpio_chip *chip, unsigned int line)
{
	if (edge_irq <= 0) {
		edge_irq = irq_alloc_desc(NUMA_NO_NODE);
		if (edge_irq < 0)
			return edge_irq;
		irq_set_chip_and_handler(edge_irq, &dummy_irq_chip, handle_simple_irq);
		irq_clear_status_flags(edge_irq, IRQ_NOREQUEST);
	}
	return edge_irq;
}
