// SPDX-License-Identifier: GPL-2.0 OR MIT
/* pwmchip0, with two channels. */
#include <linux/pwm.h>

#include "board.h"

static int channel_apply(struct pwm_chip *chip, struct pwm_device *channel,
			 const struct pwm_state *state)
{
	struct board_event event = {
		.kind = BOARD_PWM,
		.device = channel->hwpwm,
		.value = state->duty_cycle << 32 | state->period,
	};

	if (state->period > U32_MAX)
		return -EINVAL;
	if (state->enabled)
		event.mode |= BOARD_PWM_ENABLED;
	if (state->polarity == PWM_POLARITY_INVERSED)
		event.mode |= BOARD_PWM_INVERTED;
	board_record(event, NULL);
	return 0;
}

static const struct pwm_ops channel_operations = { .apply = channel_apply };

int board_add_pwm(struct device *board)
{
	struct pwm_chip *chip = devm_pwmchip_alloc(board, 2, 0);

	if (IS_ERR(chip))
		return PTR_ERR(chip);
	chip->ops = &channel_operations;
	return devm_pwmchip_add(board, chip);
}
