panelbridge_test(damage pb_damage)
